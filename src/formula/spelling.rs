//! Column names as formulas spell them.

/// The plain letters of U+00C0 to U+017F, with a dot for those that stay as they are.
const LATIN: &str = "aaaaaa.ceeeeiiiidnooooo.ouuuuy..aaaaaa.ceeeeiiiidnooooo.ouuuuy.y\
    aaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiiiii..jjkk.llllllllllnnnnnnn..oooooo..rrrrrrsssssssstttttt\
    uuuuuuuuuuuuwwyyyzzzzzzs";

/// Lower case, without accents, and with `_` between words: `Body Mass (g)` is `body_mass_g`.
pub fn fold(title: &str) -> String {
    let plain = |c: char| {
        LATIN
            .as_bytes()
            .get((c as usize).wrapping_sub(0xc0))
            .filter(|&&plain| plain != b'.')
            .map_or(c, |&plain| plain.into())
    };
    let letters: String = title
        .chars()
        .filter(|c| !('\u{300}'..='\u{36f}').contains(c))
        .map(plain)
        .flat_map(char::to_lowercase)
        .collect();
    letters
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}
