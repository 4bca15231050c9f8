//! The settings that are formulas. They are read together, since they must number coordinates alike.

use super::names::Constant;
use super::{Config, Domain, Settings};
use crate::error::{Error, Result};
use crate::formula::{self, Expr, Mention, Notation, Origins, Scope, Variable};
use crate::keys::Setting;
use crate::limits;
use crate::note::Note;
use crate::table::Table;
use crate::text::listed;

/// The abbreviation that is drawn over a table's data, if `let` defines it.
const FIT: &str = "fit";

/// All with their shorthand written out.
pub struct Formulas {
    pub potential: Expr,
    pub loss: Option<Expr>,
    pub fit: Option<Expr>,
    pub domain: Domain,
    pub dimension: usize,
    pub observables: Vec<Observable>,
    pub stochastic_gradient: Expr,
    pub constants: Vec<Constant>,
    pub shown: Vec<ShownFormula>,
}

#[derive(Clone, Debug)]
pub struct Observable {
    /// As it was typed.
    pub text: String,
    pub expr: Expr,
}

/// How a setting was read, for the user to check.
#[derive(Clone, Debug)]
pub struct ShownFormula {
    pub key: Setting,
    pub text: String,
    pub mathml: String,
}

impl ShownFormula {
    /// Several of one setting as one, with semicolons between them.
    pub(super) fn joined(parts: Vec<Self>) -> Option<Self> {
        parts.into_iter().reduce(|list, next| Self {
            key: list.key,
            text: format!("{}; {}", list.text, next.text),
            mathml: format!(
                "{}<mo>;</mo><mspace width=\"0.6em\"></mspace>{}",
                list.mathml, next.mathml
            ),
        })
    }
}

/// Reads formulas, and gathers what is to be said of them.
struct Reader<'a> {
    notes: &'a mut Vec<Note>,
    origins: Origins,
    shown: Vec<ShownFormula>,
    /// The names from `let` that must be whole numbers.
    counts: Vec<String>,
}

impl Reader<'_> {
    fn read(&mut self, key: Setting, text: &str, scope: Scope) -> Result<Expr> {
        let reading = formula::read(text, &scope.counting_from(self.origins))
            .map_err(|error| error.for_setting(key))?;
        self.notes.extend(
            reading
                .warnings
                .iter()
                .map(|warning| Note::warning(format!("{key}: {warning}"))),
        );
        self.counts.extend(reading.counts);
        let shown = ShownFormula {
            key,
            text: reading.written.to_string(),
            mathml: reading.written.mathml(),
        };
        let earlier = self.shown.pop_if(|earlier| earlier.key == key);
        self.shown.extend(ShownFormula::joined(
            earlier.into_iter().chain([shown]).collect(),
        ));
        Ok(reading.expr)
    }

    fn observables(&mut self, text: &str, scope: Scope) -> Result<Vec<Observable>> {
        let mut texts: Vec<&str> = formula::statements(text)
            .map(|(_, text)| text.trim())
            .collect();
        if texts.len() > limits::OBSERVABLES {
            let message = format!("The limit is {} observables.", limits::OBSERVABLES);
            return Err(Error::about(Setting::Observable, message));
        }
        // An empty setting is refused as an empty formula is.
        texts.resize(texts.len().max(1), "");
        let observable = |text: &str| {
            Ok(Observable {
                text: text.into(),
                expr: self.read(Setting::Observable, text, scope)?,
            })
        };
        texts.into_iter().map(observable).collect()
    }
}

/// The coordinates that some formulas mention.
struct Mentions(Vec<Mention>);

impl Mentions {
    fn has(&self, notation: Notation) -> bool {
        self.0.iter().any(|mention| mention.notation == notation)
    }

    fn has_zero(&self, notation: Notation) -> bool {
        self.0.contains(&Mention {
            notation,
            number: 0,
        })
    }
}

impl Settings {
    pub(super) fn formulas(
        &self,
        table: Option<&Table>,
        notes: &mut Vec<Note>,
    ) -> Result<Formulas> {
        let (columns, header_hint) = table
            .map(|table| (table.keys(), table.header_hint()))
            .unwrap_or_default();
        let words = table.map(Table::words).unwrap_or_default();
        let names = self.own_names()?;
        notes.extend(names.hiding_note(&columns));
        let named_dimension = Some(names.variables.len()).filter(|&count| count > 0);
        let [
            potential_scope,
            loss_scope,
            observable_scope,
            gradient_scope,
        ] = [
            Scope::POTENTIAL,
            Scope::with_columns(&columns)
                .with_words(&words)
                .with_header_hint(&header_hint),
            Scope::OBSERVABLE,
            Scope::STOCHASTIC_GRADIENT,
        ]
        .map(|scope| {
            scope
                .with_names(&names.variables, &names.definitions)
                .in_dimension(named_dimension)
        });

        let defining = self.mentions(&[
            (Setting::Potential, potential_scope),
            (Setting::Loss, loss_scope),
        ]);
        // The dimension is not known yet, and any will show how these number their coordinates.
        let others = self.mentions(&[
            (Setting::Observable, observable_scope.in_dimension(Some(1))),
            (
                Setting::StochasticGradient,
                gradient_scope.in_dimension(Some(1)),
            ),
        ]);
        let origins = origins(&defining, &others);
        notes.extend(numbering_note(origins, &defining, &others));

        let mut reader = Reader {
            notes,
            origins,
            shown: Vec::new(),
            counts: Vec::new(),
        };
        let mut read = |key: Setting, scope: Scope| reader.read(key, self.text(key), scope);
        let potential = read(Setting::Potential, potential_scope)?;
        let loss = table.map(|_| read(Setting::Loss, loss_scope)).transpose()?;
        let domain = Domain::read(
            self.text(Setting::Domain),
            &potential_scope.counting_from(origins),
        )
        .map_err(|error| error.for_setting(Setting::Domain))?;
        let dimension = [Some(&potential), loss.as_ref()]
            .into_iter()
            .flatten()
            .map(Expr::dimension)
            .chain([1, names.variables.len(), domain.dimension()])
            .fold(0, usize::max);
        let observables = reader.observables(
            self.text(Setting::Observable),
            observable_scope.in_dimension(Some(dimension)),
        )?;
        let stochastic_gradient = reader.read(
            Setting::StochasticGradient,
            self.text(Setting::StochasticGradient),
            gradient_scope.in_dimension(Some(dimension)),
        )?;

        let loss_scope = loss_scope
            .counting_from(origins)
            .in_dimension(Some(dimension));
        reader
            .shown
            .extend(names.check_definitions(&loss_scope.with_velocities(), reader.notes)?);
        if !domain.is_free() {
            let text = domain.describe(|i| {
                names
                    .variables
                    .get(i)
                    .cloned()
                    .unwrap_or(format!("x{}", i + 1))
            });
            let mathml = format!(
                "<mtext>{}</mtext>",
                text.replace('<', "&lt;").replace('>', "&gt;")
            );
            reader.shown.push(ShownFormula {
                key: Setting::Domain,
                text,
                mathml,
            });
        }
        let has_fit = table.is_some()
            && names
                .definitions
                .iter()
                .any(|definition| definition.name == FIT);
        Ok(Formulas {
            potential,
            loss,
            fit: has_fit
                .then(|| formula::parse(FIT, &loss_scope).ok())
                .flatten(),
            domain,
            dimension,
            observables,
            stochastic_gradient,
            constants: self.constants(&names, &reader.counts),
            shown: reader.shown,
        })
    }

    /// A formula with a mistake mentions nothing here. It is refused when it is read in earnest.
    fn mentions(&self, formulas: &[(Setting, Scope)]) -> Mentions {
        let of_formula = |(key, scope): &(Setting, Scope)| {
            let of_statement = |(_, text): (usize, &str)| {
                let read = |origins: Origins| formula::read(text, &scope.counting_from(origins));
                read(Origins::ONE)
                    .or_else(|_| read(Origins::ZERO))
                    .map_or(Vec::new(), |read| read.mentions)
            };
            let statements = formula::statements(self.text(*key)).take(limits::OBSERVABLES);
            let mut mentions: Vec<Mention> = statements.flat_map(of_statement).collect();
            // In `(x - x0)^2`, x0 is meant as a constant. It must not pass as another name for x.
            if mentions
                .iter()
                .any(|mention| mention.notation == Notation::Letter)
            {
                mentions.retain(|mention| {
                    *mention
                        != Mention {
                            notation: Notation::Suffix,
                            number: 0,
                        }
                });
            }
            mentions
        };
        Mentions(formulas.iter().flat_map(of_formula).collect())
    }
}

/// A notation counts from 0 if a 0 appears in it. The formulas that define U decide, and the others
/// decide only for a notation that those do not use.
fn origins(defining: &Mentions, others: &Mentions) -> Origins {
    let counts_from_zero = |notation: Notation| match defining.has(notation) {
        true => defining.has_zero(notation),
        false => others.has_zero(notation),
    };
    let suffix_from_zero = counts_from_zero(Notation::Suffix);
    // Whoever writes x0 for the first coordinate means the second by x[1].
    let bracket_from_zero = counts_from_zero(Notation::Bracket) || suffix_from_zero;
    Origins {
        suffix: usize::from(!suffix_from_zero),
        bracket: usize::from(!bracket_from_zero),
    }
}

fn numbering_note(origins: Origins, defining: &Mentions, others: &Mentions) -> Option<Note> {
    let is_used = |notation: Notation| defining.has(notation) || others.has(notation);
    match (origins.suffix, origins.bracket) {
        (0, _) => Some(Note::remark(
            "A coordinate has the number 0, so in every formula they count from 0: x0 is the first and x1 the second. Figures and messages count from 1.".into(),
        )),
        (_, 0) if is_used(Notation::Suffix) => Some(Note::warning(
            "An index is 0, so indices count from 0, but names count from 1: `x1` is read as `x[0]`, not as `x[1]`. Write every coordinate in one way.".into(),
        )),
        (_, 0) => Some(Note::remark(
            "An index is 0, so in every formula indices count from 0: x[0] is the first coordinate, which figures and messages call x1.".into(),
        )),
        _ if is_used(Notation::Bracket) && !defining.has(Notation::Bracket) => {
            Some(Note::remark("No index is 0, so indices count from 1: x[1] is the first coordinate.".into()))
        }
        _ => None,
    }
}

/// Whether `formula` has a variable called `name` that is, or is not, a column.
fn uses(formula: &Expr, name: &str, as_column: bool) -> bool {
    let mut found = false;
    formula.walk(&mut |part| {
        if let Expr::Variable { name: own, meaning } = part {
            found |= own == name && matches!(meaning, Variable::Column(_)) == as_column;
        }
    });
    found
}

/// In a loss, a column called x or y wins over the coordinate. This says so, and refuses a loss that
/// is left with no coordinate. `others` are formulas in which the names keep their usual meaning.
pub fn shadowing_note(loss: &Expr, others: &[&Expr]) -> Result<Option<Note>> {
    let shadowed: Vec<(&str, &str)> = [("x", "x1"), ("y", "x2")]
        .into_iter()
        .filter(|(name, _)| uses(loss, name, true))
        .collect();
    let meanings = listed(shadowed.iter().map(|(name, coordinate)| {
        format!("`{name}` is the table’s column, not the coordinate `{coordinate}`")
    }));
    if loss.dimension() == 0 {
        let cause = if meanings.is_empty() {
            "Use x1, x2, … for the parameters".into()
        } else {
            format!("Here {meanings}")
        };
        return Err(Error::about(
            Setting::Loss,
            format!("This depends on no coordinate, so the table would change nothing. {cause}."),
        ));
    }
    // `x` is the observable by default, and so says nothing of what the user takes it for.
    let is_used_both_ways = shadowed.iter().any(|(name, _)| {
        others
            .iter()
            .any(|other| uses(other, name, false) && other.to_string() != "x")
    });
    Ok((!shadowed.is_empty()).then(|| match is_used_both_ways {
        true => Note::warning(format!(
            "loss: {meanings}, though the other formulas use the same name for the coordinate."
        )),
        false => Note::remark(format!("loss: {meanings}.")),
    }))
}

/// In several dimensions a bare x or v is the first coordinate, but its writer may mean the whole vector, as in |v|².
pub fn vector_warnings(config: &Config) -> Vec<Note> {
    let defining = || {
        config
            .formulas()
            .filter(|(key, _)| matches!(*key, Setting::Potential | Setting::Loss))
    };
    // Beside y, it is plain that x is one coordinate.
    let is_plane =
        config.dimension == 2 && defining().any(|(_, formula)| uses(formula, "y", false));
    let letters: &[&str] = if config.dimension == 1 {
        &[]
    } else if is_plane {
        &["v"]
    } else {
        &["x", "v"]
    };
    // In a stochastic gradient x has a meaning of its own, and a mean of x alone can only be of one coordinate.
    let formulas = config
        .formulas()
        .filter(|(key, formula)| *key != Setting::StochasticGradient && formula.to_string() != "x");
    let warnings = formulas.flat_map(|(key, formula)| {
        let is_own = |letter: &str| config.variables.iter().any(|name| name.eq_ignore_ascii_case(letter));
        letters.iter().filter(move |letter| uses(formula, letter, false) && !is_own(letter)).map(move |letter| {
            format!(
                "{key}: `{letter}` is read as the first coordinate, `{letter}1`, not as the whole vector. For a squared length, write {letter}1^2 + {letter}2^2 + …"
            )
        })
    });
    warnings.map(Note::warning).collect()
}
