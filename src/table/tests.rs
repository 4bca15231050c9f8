use super::*;

const CLEAN: &str = "size,kind,weight\n1.5,oak,1200\n-0.25,elm,980\n3,oak,NA\n2.125,elm,1050\n";

fn read(bytes: &[u8]) -> Result<Vec<f64>> {
    let table = Table::read("t.csv", bytes)?;
    let place = |key: &str| {
        table.columns.iter().position(|column| column.key == key).unwrap_or_else(|| panic!("no {key} in {table:?}"))
    };
    Ok(table.select(&["size", "kind", "weight"].map(place))?.values)
}

#[test]
fn tables_as_people_save_them_read_as_the_clean_one() {
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let texts = [
        CLEAN.to_string(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " ,\u{a0} "),
        CLEAN.replace(',', "\", \"").replace('\n', "\"\n\"").replacen("size", "\"size", 1) + "\"",
        CLEAN.replace('\n', ",,\n\n,,,,\n"),
        CLEAN.replace("NA", "").replace("-", "−"),
        CLEAN.replace("size,kind,weight", " SÍZE ,Kind,\"We\u{301}ight\"").replacen("oak", "Oak", 1),
        CLEAN.replace("1200", "\"1,200\""),
        format!("Trees, by hand\n\n{CLEAN}Total,,3230\n"),
        format!("Trees,,\nMeasured in May, June, July\n{CLEAN}"),
        format!("sep=;\n{european}"),
        european.replace("1200", "1.200").replace("1050", "1 050"),
        european.replace(';', "\t"),
    ];
    let encoded = [
        wide(&format!("\u{feff}{european}"), u16::to_le_bytes),
        wide(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        wide(CLEAN, u16::to_le_bytes),
        [b"s\xefze", &european.as_bytes()[4..]].concat(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            read(&bytes),
            Ok(vec![1.5, 1.0, 1200.0, -0.25, 0.0, 980.0, 2.125, 0.0, 1050.0]),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_single_column_may_have_decimal_commas_and_a_title() {
    for text in ["a\n-0,5\n1,25\n3", "My numbers\na\n-0.5\n1.25\n3\n", "a\n-0,5\n1,25\n3,0"] {
        assert_eq!(
            Table::read("t", text.as_bytes()).unwrap().select(&[0]).unwrap().values,
            [-0.5, 1.25, 3.0],
            "{text}"
        );
    }
}

#[test]
fn what_was_read_mapped_and_left_out_is_said() {
    let summary = Table::read("t.csv", CLEAN.as_bytes()).unwrap().select(&[1, 2]).unwrap().summary;
    assert_eq!(
        summary,
        "Used 3 of 4 rows of t.csv; read `kind` as elm = 0 and oak = 1 and left out 1 with an empty or NA cell in a used column."
    );
    assert_eq!(fold("Größe des Łóżka (m²)"), "große_des_lozka_m²");
}

#[test]
fn ambiguity_and_damage_are_named() {
    for (text, expected) in [
        (
            "size,kind,weight\n1,a,\"1,200\"\n2,b,\"3,400\"",
            "`1,200` on line 2, whose separator could mark decimals or thousands",
        ),
        ("size;kind;weight\n1;a;1.200\n2;b;3", "could mark decimals or thousands"),
        ("size;kind;weight\n1.5;a;1\n2,5;b;3", "mixes decimal points"),
        ("size,kind,weight\n1,a,1\n2,b,heavy", "`heavy` on line 3, which is not a number"),
        ("size,kind,weight\n1,a,1\n2,b,2\n3,c,3", "exactly two values"),
        ("size,kind,weight\n1,a,1\n2,5,b,2\n3,a,3", "Line 3 has 4 cells"),
        ("size,kind,weight,Size\n1,a,1,1\n2,b,2,2", "More than one column"),
        ("size,kind,weight\n1,a,1\n2,\"b,2\n", "line 3 is never closed"),
        ("size,kind,weight\n1,a,\n,b,2", "No row has a value"),
        ("1,2\n3,4", "needs a header"),
        ("size,kind,weight\n", "no rows"),
        ("", "empty"),
        ("PK\x03\x04", "workbook"),
    ] {
        let message = read(text.as_bytes()).expect_err(text).to_string();
        assert!(message.starts_with("data: ") && message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn a_written_regression_is_valid_stable_and_finds_the_slope() {
    use crate::{Command, Run, Settings};
    let rows = (0..200).map(|i| {
        let (x, noise) = (1e6 + f64::from(i), libm::sin(f64::from(i * i)));
        format!(
            "{x},{},{},{}\n",
            libm::cos(f64::from(i)),
            3.0 * x + noise,
            if f64::from(i) + 150.0 * noise > 100.0 { "yes" } else { "no" }
        )
    });
    let text = format!("x,x1,y,Passed?\n{}", rows.collect::<String>());
    for (response, logistic, slope) in [(2, false, 0.98..1.02), (3, true, 0.5..1.5)] {
        let mut settings = Settings::new();
        settings.set_table("t", text.as_bytes()).unwrap();
        for (key, value) in
            regression(&Table::read("t", text.as_bytes()).unwrap(), response, &[0, 1], logistic).unwrap()
        {
            settings.set(key, &value).unwrap();
        }
        settings.set("methods", "em,sg-ubu").unwrap().set("chains", "16").unwrap();
        let report = Run::new(Command::Error, &settings).unwrap().finish();
        assert!(
            report.rows().iter().all(|row| row.number("mean").is_some_and(|mean| slope.contains(&mean))),
            "{report:?}"
        );
    }
}
