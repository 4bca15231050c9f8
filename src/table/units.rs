//! Tells a row of units from a header.

/// Symbols and names of units, in lower case, between spaces.
const UNITS: &str = "% ‰ ° °c °f degc degf deg rad k c f unit units au none \
    m cm mm um µm μm nm å km in ft mi l ml dl ul µl μl cc ha \
    g kg mg ug µg μg ng lb lbs oz mol mmol umol µmol ppm ppb \
    s sec ms us µs μs ns min h hr hrs d day days wk weeks months yr yrs years hz khz mhz ghz rpm bpm \
    n kn pa kpa mpa hpa bar atm psi mmhg j kj mj cal kcal ev kev mev w kw mw kwh v mv kv ma ohm db mph \
    $ € £ usd eur gbp percent seconds minutes hours grams metres meters";

fn is_unit(cell: &str) -> bool {
    let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let lower = cell.to_lowercase();
    // A power or a quotient of units, such as kg/m^3, is one too.
    let mut parts = lower
        .split(|c: char| c.is_numeric() || "/*·^⁻- ".contains(c))
        .filter(|part| !part.is_empty());
    // `m1` and `k4` are names, but `m2`, `m3` and `s-1` are powers.
    let is_numbered_name = cell.len() > 1
        && cell.ends_with(|c: char| c.is_ascii_digit() && c != '2' && c != '3')
        && !cell.contains('-');
    is_bracketed
        || (!is_numbered_name && parts.all(|part| UNITS.split(' ').any(|unit| unit == part)))
}

/// Whether `cells`, which hold no number, are units rather than names.
pub fn are_units(cells: &[&str]) -> bool {
    match cells {
        // One letter under a line of words is more often a name under a caption.
        [only] => only.chars().count() > 1 && is_unit(only),
        _ => {
            // Most must be units, since the list cannot know them all.
            let given = || cells.iter().filter(|cell| !cell.is_empty());
            2 * given().filter(|cell| is_unit(cell)).count() > given().count()
        }
    }
}
