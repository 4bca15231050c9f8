//! Recognises the labels of summary rows, such as `Total` and `Median`.

/// Words for a sum or a mean, in lower case, between spaces.
const TOTALS: &str = "total totals subtotal subtotals sum average averages avg mean overall summe gesamt insgesamt \
    zwischensumme mittelwert durchschnitt totaal gemiddelde somme moyenne suma promedio totale somma soma итого всего 合计 合計 平均";
/// Words that may stand beside one of those and add nothing.
const QUALIFIERS: &str = "grand sub of all the général general";
/// Words for other summaries. Some of them are names too.
const STATISTICS: &str = "all median min max minimum maximum sd std stdev stddev se sem var variance count n range media";
/// No summary has a longer label, in bytes, so longer text need not be split into words.
const LONGEST_LABEL: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub enum Label {
    /// `Total`, `Grand mean`.
    Total,
    /// `North total`, but also `Total Recall`.
    MentionsTotal,
    /// `Median`, `Max`.
    Statistic,
}

impl Label {
    pub fn of(cell: &str) -> Option<Self> {
        if cell.len() > LONGEST_LABEL || !cell.chars().any(char::is_alphabetic) {
            return None;
        }
        let lower = cell.to_lowercase();
        let words = || {
            lower
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
        };
        let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
        if !words().any(|word| is_in(TOTALS, word)) {
            words()
                .all(|word| is_in(STATISTICS, word))
                .then_some(Self::Statistic)
        } else if words().all(|word| is_in(TOTALS, word) || is_in(QUALIFIERS, word)) {
            Some(Self::Total)
        } else {
            Some(Self::MentionsTotal)
        }
    }
}

pub struct LabelledRow {
    pub row: usize,
    pub label: Label,
    pub text: String,
}
