//! A program as lines for people to read, and the moves in which the step view shows it.

mod formula;

use std::ops::Range;

use super::flow::Flow;
use super::language::{Node, Operation, Program, Reduction, VectorRegister};

/// What each symbol means, after the text by which its use is known.
const SYMBOLS: &[(&str, &str)] = &[
    ("ξ", "$ξ$ is a fresh standard normal draw."),
    (
        "η",
        "$ηₓ$ and $ηᵥ$ are the normal noise of a free flight over the time $t$ in $F(t)$. Their variances are \
         $kT (2t − 2F − γF²)/γ$ and $kT (1 − E²)$, and their covariance is $γ kT F²$.",
    ),
    (
        "W",
        "$W$ is the noise’s sum over the step, a normal draw of variance $h$.",
    ),
    (
        "H",
        "$H$ and $K$ are normal draws for how that noise is spread within the step.",
    ),
    (
        "n′",
        "$n$ is the proposal’s noise, and $n′$ the noise that would lead back.",
    ),
    ("₋", "$W₋$ is the $W$ of the step before."),
    (
        "ζ",
        "$ζ$ is the thermostat’s own friction, and $d$ the dimension.",
    ),
    ("α", "$α$ is a uniform draw between 0 and 1."),
    (
        "E(",
        "$E(t) = exp(−γt)$ is what friction leaves of a velocity.",
    ),
    (
        "F(",
        "$F(t) = (1 − exp(−γt))/γ$ is how far a unit velocity carries.",
    ),
    (
        "G(",
        "$G(t) = (t − F(t))/γ$ is how far a unit force carries.",
    ),
    (
        "R(",
        "$R(t)$ is the variance of the noise in $x$, given that in $v$, over $2γ kT$.",
    ),
    (
        "c₁(",
        "$c₁$ and $c₂$ weigh $H$ and $K$ in the noise of $x$.",
    ),
];

/// What a line does to the chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// These three are parts of a flow. Each reads v as it was before the flow.
    Drift,
    Friction,
    Kick,
    /// The rest of a flow.
    Noise,
    Gradient,
    /// All of its statement.
    Whole,
    /// A Metropolis test, with what a rejection restores.
    Test,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// The splitting letter of the flow that it starts, if it does.
    pub letter: &'static str,
    /// "kick". A line that only defines something has none.
    pub name: &'static str,
    pub text: String,
    /// Whether it does nothing once friction and noise are switched off.
    pub needs_noise: bool,
}

/// One thing that is shown, once statement number `statement` has run.
#[derive(Clone, Copy, Debug)]
pub struct Breakpoint {
    pub statement: usize,
    pub line: usize,
    pub action: Action,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub lines: Vec<Line>,
    /// The lines that run once for each leap.
    pub repeated: Option<Range<usize>>,
    pub breakpoints: Vec<Breakpoint>,
}

/// The lines of a flow over a time that is written `t`, or `factor` where it multiplies.
fn flow_lines(flow: Flow, t: &str, factor: &str) -> Vec<(Action, String)> {
    let drift = (Action::Drift, format!("x ← x + {factor} v"));
    let kick = (Action::Kick, format!("v ← v − {factor} g"));
    let damped_drift = (Action::Drift, format!("x ← x + F({t}) v"));
    let friction = (Action::Friction, format!("v ← E({t}) v"));
    let free_noise = (Action::Noise, "x ← x + ηₓ, v ← v + ηᵥ".into());
    match flow {
        Flow::A => vec![drift],
        Flow::B => vec![kick],
        Flow::O => vec![
            friction,
            (Action::Noise, format!("v ← v + √(kT (1 − E({t})²)) ξ")),
        ],
        Flow::U => vec![damped_drift, friction, free_noise],
        Flow::Euler => vec![
            drift,
            (Action::Friction, format!("v ← v − γ {factor} v")),
            kick,
            (Action::Noise, format!("v ← v + √(2 γ kT {factor}) ξ")),
        ],
        Flow::FrozenForce => vec![
            damped_drift,
            friction,
            (Action::Kick, format!("x ← x − G({t}) g, v ← v − F({t}) g")),
            free_noise,
        ],
    }
}

impl Action {
    pub fn name(self) -> &'static str {
        match self {
            Self::Drift => "drift",
            Self::Friction => "friction",
            Self::Kick => "kick",
            Self::Noise => "noise",
            Self::Gradient => "gradient",
            Self::Whole => "move",
            Self::Test => "test",
        }
    }
}

impl Rule {
    fn add(&mut self, statement: usize, action: Option<Action>, text: String) {
        self.breakpoints.extend(action.map(|action| Breakpoint {
            statement,
            line: self.lines.len(),
            action,
        }));
        self.lines.push(Line {
            letter: "",
            name: action.map_or("", Action::name),
            text,
            needs_noise: matches!(action, Some(Action::Friction | Action::Noise)),
        });
    }

    fn name_last_line(&mut self, name: &'static str) {
        if let Some(line) = self.lines.last_mut() {
            line.name = name;
        }
    }

    /// Makes one of each run of lines that comes `leaps` times in a row.
    fn fold_leaps(&mut self, leaps: usize) {
        let repeats = |&(start, length): &(usize, usize)| {
            self.lines
                .get(start..start + leaps * length)
                .is_some_and(|run| run.iter().zip(&run[length..]).all(|(a, b)| a == b))
        };
        let count = self.lines.len();
        let Some((start, length)) = (0..count)
            .flat_map(|start| (2..=count / leaps).map(move |length| (start, length)))
            .find(repeats)
        else {
            return;
        };
        let end = start + leaps * length;
        self.lines.drain(start + length..end);
        for breakpoint in self
            .breakpoints
            .iter_mut()
            .filter(|breakpoint| breakpoint.line >= start)
        {
            breakpoint.line = if breakpoint.line < end {
                start + (breakpoint.line - start) % length
            } else {
                breakpoint.line - (leaps - 1) * length
            };
        }
        self.repeated = Some(start..start + length);
    }

    /// A sentence for each symbol that it uses, with mathematics between dollar signs.
    pub fn symbols(&self) -> impl Iterator<Item = &'static str> {
        let is_used =
            |(mark, _): &&(&str, &str)| self.lines.iter().any(|line| line.text.contains(mark));
        SYMBOLS.iter().filter(is_used).map(|(_, meaning)| *meaning)
    }
}

impl Program {
    pub fn rule(&self) -> Rule {
        let mut rule = Rule::default();
        for statement in 0..self.step.len() {
            self.add_lines(&mut rule, statement);
        }
        if self.leaps > 1 {
            rule.fold_leaps(self.leaps as usize);
        }
        rule
    }

    /// The register into which `operation` does no more than copy the latest gradient.
    fn saved_gradient(&self, operation: Option<&Operation>) -> Option<VectorRegister> {
        match operation {
            Some(&Operation::Set { target, value })
                if self.nodes[value] == Node::Vector(VectorRegister::Gradient) =>
            {
                Some(target)
            }
            _ => None,
        }
    }

    fn add_lines(&self, rule: &mut Rule, statement: usize) {
        let is_flow_with_force = |operation: &Operation| matches!(operation, Operation::Flow { flow, .. } if flow.uses_gradient());
        let has_kicks = self.step.iter().any(is_flow_with_force);
        match self.step[statement] {
            Operation::Flow { flow, duration } => {
                let first = rule.lines.len();
                for (action, text) in flow_lines(flow, &self.text(duration), &self.factor(duration))
                {
                    rule.add(statement, Some(action), text);
                }
                rule.lines[first].letter = match flow {
                    Flow::A => "A",
                    Flow::B => "B",
                    Flow::O => "O",
                    Flow::U => "U",
                    Flow::Euler | Flow::FrozenForce => "",
                };
            }
            Operation::Gradient { at } => {
                let name = self
                    .saved_gradient(self.step.get(statement + 1))
                    .map_or("g", |target| self.name_of(target));
                rule.add(
                    statement,
                    Some(Action::Gradient),
                    format!("{name} ← ∇U({})", self.name_of(at)),
                );
            }
            Operation::Set { target, .. }
                if self.saved_gradient(self.step.get(statement)).is_some() =>
            {
                // Otherwise it has just been named, or is kept only for a rejection.
                let is_carried = !matches!(
                    self.step[..statement].last(),
                    Some(Operation::Gradient { .. })
                );
                let text = format!("{} ← ∇U(x)", self.name_of(target));
                let is_written = rule.lines.iter().any(|line| line.text == text);
                if is_carried && !has_kicks && !is_written {
                    rule.add(statement, None, text);
                }
            }
            Operation::Set { target, value } => {
                let moves = matches!(target, VectorRegister::Position | VectorRegister::Velocity);
                let text = format!("{} ← {}", self.name_of(target), self.text(value));
                rule.add(statement, moves.then_some(Action::Whole), text);
                if target == VectorRegister::Position && self.is_adjusted() {
                    rule.name_last_line("propose");
                } else if matches!(self.nodes[value], Node::Vector(_)) && !moves {
                    rule.name_last_line("keep");
                }
            }
            Operation::SetScalar { target, value } => {
                let text = format!("{} ← {}", self.scalar_names[target.0], self.text(value));
                rule.add(statement, None, text);
                if matches!(self.nodes[value], Node::Scalar(_)) {
                    rule.name_last_line("keep");
                }
            }
            Operation::Reduce {
                reduction: Reduction::SquaredNorm,
                of,
                target,
            } => {
                let (name, value) = (
                    self.scalar_names[target.0],
                    format!("|{}|²", self.name_of(of)),
                );
                if name != value {
                    rule.add(statement, None, format!("{name} ← {value}"));
                }
            }
            Operation::ReplaceAtRandom {
                target,
                keep,
                value,
            } => {
                let text = format!(
                    "{} ← {} with probability 1 − {}",
                    self.name_of(target),
                    self.text(value),
                    self.text(keep)
                );
                rule.add(statement, Some(Action::Whole), text);
            }
            Operation::Test { energy_change } => {
                let is_restoring = |operation: &&Operation| {
                    matches!(
                        operation,
                        Operation::SetIfRejected { .. } | Operation::SetScalarIfRejected { .. }
                    )
                };
                let last = statement
                    + self.step[statement + 1..]
                        .iter()
                        .take_while(is_restoring)
                        .count();
                rule.add(statement, None, format!("Δ ← {}", self.text(energy_change)));
                rule.add(
                    last,
                    Some(Action::Test),
                    "accept with probability min(1, exp(−Δ/kT))".into(),
                );
            }
            Operation::SetIfRejected { target, value } if target != VectorRegister::Gradient => {
                rule.add(
                    statement,
                    None,
                    format!("otherwise {} ← {}", self.name_of(target), self.text(value)),
                );
            }
            // A draw is explained with the symbols, a mean and an energy by their own names, and the rest only saves evaluations.
            _ => {}
        }
    }
}
