//! One table, saved in the ways that people and programs save it.

use super::*;

/// Its amount with `mark` between the thousands.
fn grouped(i: usize, mark: &str) -> String {
    match amount(i) {
        small @ ..1000 => small.to_string(),
        large => format!("{}{mark}{:03}", large / 1000, large % 1000),
    }
}

/// Its amount in kB, with `mark` before four decimals.
fn kilobytes(i: usize, mark: &str) -> String {
    format!("{}{mark}{:03}0", amount(i) / 1000, amount(i) % 1000)
}

#[test]
fn encodings_and_byte_order_marks_change_nothing() {
    let text = format!("Débit mesuré\n{}", clean());
    for text in [format!("\u{feff}{text}"), format!("\u{feff}{}", clean()), text.clone()] {
        for file in [
            text.as_bytes().to_vec(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ] {
            assert_clean(&file, "", &[]);
            assert_clean(gzip(&file), "", &[]);
        }
    }
    let marked = format!("\u{feff}{text}");
    assert_clean(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>(), "", &[]);
    assert_clean(text.chars().map(|c| c as u8).collect::<Vec<_>>(), "", &[]);
}

#[test]
fn line_ends_and_empty_rows_change_nothing() {
    for end in ["\r\n", "\r", "\r\r\n", "\n\n", "\n,\n", "\n  \n", ",\n", " \n", "\n# a remark\n"] {
        assert_clean(clean().replace('\n', end), "", &[]);
    }
    assert_clean(clean().trim_end(), "", &[]);
    assert_clean(clean() + "\x1a", "", &[]);
}

#[test]
fn separators_and_quotes_change_nothing() {
    for separator in [";", "\t", "|", ", ", " ; ", " ", "   "] {
        assert_clean(clean().replace(',', separator), "", &[]);
    }
    assert_clean(format!("sep=;\n{}", clean().replace(',', ";")), "", &[]);
    assert_clean(table("\"time\",\"bytes\"\n", |i| format!("\"{}\",\"{}\"", iso(i), amount(i))), "", &[]);
    assert_clean(
        table("| time | bytes |\n|---|--:|\n", |i| format!("| {} | {} |", iso(i), amount(i))),
        "",
        &[],
    );
    assert_clean(
        table("bytes,note,time\n", |i| format!("{},\"a, \"\"b\"\"\",{}", amount(i), iso(i))),
        "",
        &[],
    );
}

#[test]
fn a_quoted_cell_may_hold_a_line_end_but_a_stray_quote_swallows_no_row() {
    let file =
        table("time,note,\"Traffic\n(bytes)\"\n", |i| format!("{},\"one\r\ntwo\",{}", iso(i), amount(i)));
    assert_clean(&file, "", &[]);
    assert_refused(file.replacen(&format!(",{}\n", amount(2)), ",-1\n", 1), "", "file", "line 7, column 3");
    assert_clean(table("time,bytes,note\n", |i| format!("{},{},\"open", iso(i), amount(i))), "", &[]);
}

#[test]
fn titles_units_and_repeated_headings_change_nothing() {
    for title in ["Report\n\n", "Report,\n,\n", "Report\n2009-02-20 10:00\n\n", "Made,2009-02-20\nStep,60\n"]
    {
        assert_clean(format!("{title}{}", clean()), "", &[]);
    }
    assert_clean(clean().replace("time,bytes\n", "time,in\n,(B)\n"), "", &[]);
    assert_clean(clean().replace("time,bytes", "# time,bytes"), "", &[]);
    assert_clean(clean().replace(&iso(30), &format!("\u{feff}time,bytes\n{}", iso(30))), "", &[]);
}

#[test]
fn a_total_is_never_read_as_a_row() {
    let total: usize = (0..ROWS).map(amount).sum();
    for label in ["Total", ""] {
        assert_clean(format!("{}{label},{total}\n", clean()), "", &["not data and is left out"]);
    }
    let lone = table("bytes\n", |i| amount(i).to_string());
    assert_refused(format!("{lone}{total}\n"), "slot:60s", "file", "ends with the sum");
    assert_refused(clean().replace(&iso(30), "Total"), "", "file", "line 32, column 1");
}

#[test]
fn decimal_commas_and_exponents_change_nothing() {
    for (separator, mark) in [(",", "."), (";", ","), (";", "."), ("\t", ","), (" ", ",")] {
        let row = |i| format!("{}{separator}{}", START + 60 * i, kilobytes(i, mark));
        assert_clean(table("", row), "unit:kB", &[]);
    }
    assert_clean(table("time,kB\n", |i| format!("{},\"{}\"", iso(i), kilobytes(i, ","))), "", &[]);
    assert_clean(table("kB\n", |i| kilobytes(i, ",")), "slot:60s", &[]);
    assert_clean(table("time,bytes\n", |i| format!("{},{:E}", iso(i), amount(i) as f64)), "", &[]);
    let everything =
        table("\u{feff}sep=;\nZeit;kB\n", |i| format!("{};{}", stamp(i, "%FT%TZ"), kilobytes(i, ",")));
    assert_clean(everything.replace('\n', "\r\n"), "", &[]);
}

#[test]
fn marks_between_thousands_are_read_or_asked_about() {
    let with = |separator: &str, mark: &str| {
        table(&format!("time{separator}bytes\n"), |i| {
            format!("{}{separator}\"{}\"", iso(i), grouped(i, mark))
        })
    };
    for mark in [" ", "\u{a0}", "\u{202f}", "'"] {
        assert_clean(with(";", mark), "", &[]);
        assert_clean(table("bytes\n", |i| grouped(i, mark)), "slot:60s", &[]);
    }
    assert_clean(with(",", ","), "", &["to part thousands"]);
    assert_clean(with(";", "."), "", &["to part thousands"]);
    assert_refused(with(",", "."), "", "decimal", "decimals or thousands");
    assert_clean(with(",", "."), "decimal:comma", &[]);
    assert_refused("1,234\n5,678\n2,001\n", "unit:B,slot:1s", "decimal", "decimals or thousands");
}

#[test]
fn a_comma_that_may_part_cells_or_digits_is_never_guessed() {
    let (file, arguments) = ("12,5\n7,25\n30,75\n", "unit:B,slot:1s");
    assert_refused(file, arguments, "separator", "one number or two");
    assert_slots(&read(file, &format!("{arguments},separator:none")), 1.0, &[12.5, 7.25, 30.75]);
    assert_slots(&read(file, &format!("{arguments},value:2")), 1.0, &[5.0, 25.0, 75.0]);

    assert_refused(
        table("time,bytes\n", |i| format!("{},{}", iso(i), grouped(i, ","))),
        "",
        "file",
        "commas",
    );
    for note in ["", "up"] {
        let file = table("time,bytes,note\n", |i| {
            format!("{},{},{note}", iso(i), if i == 9 { "1,234" } else { "7" })
        });
        assert_refused(file, "", "file", "line 11, column 3");
    }
}

#[test]
fn spellings_of_dates_change_nothing() {
    for format in [
        "%FT%TZ",
        "%FT%T.000+01:00",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %T",
        "%-m/%-d/%Y %-I:%M %p",
        "%d-%b-%y %T",
        "\"%b %d, %Y %T UTC\"",
        "%a %b %e %T %Y",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d%H%M%S",
        "%Y%m%d%H%M",
        "%T",
        "%s",
        "%s000",
        "%s000000000",
    ] {
        assert_clean(table("time,bytes\n", |i| format!("{},{}", stamp(i, format), amount(i))), "", &[]);
    }
    for (heading, format) in [("date,time,bytes\n", "%d/%m/%Y,%R"), ("time,date,bytes\n", "%R,%F")] {
        assert_clean(table(heading, |i| format!("{},{}", stamp(i, format), amount(i))), "", &[]);
    }
    let minutes = table("time,bytes\n", |i| format!("{},{}", stamp(i, "%R"), amount(i)));
    assert_clean(minutes, "", &["taken as hours and minutes"]);
    let days = "date,bytes\n20090227,5\n20090228,9\n20090301,7\n";
    assert_slots(&read(days, ""), 86_400.0, &[5.0, 9.0, 7.0]);
}

#[test]
fn an_open_order_of_dates_is_asked_about_or_named() {
    let file = "date,bytes\n01/02/2024,5\n02/02/2024,9\n03/02/2024,7\n";
    assert_refused(file, "", "dates", "dates:dmy or dates:mdy");
    assert_slots(&read(file, "dates:dmy"), 86_400.0, &[5.0, 9.0, 7.0]);
    let minutes = clean().replace("2009-02-13", "03/02/2009").replace("2009-02-14", "04/02/2009");
    assert_clean(minutes, "", &["dates:dmy"]);
}

#[test]
fn a_lone_column_may_have_a_heading_or_row_numbers() {
    let arguments = "kind:amounts,unit:B,slot:60s";
    for (heading, end) in [("", ""), ("value\n", ""), ("\u{feff}", "\r"), ("bytes,\n", ","), ("", ";")] {
        assert_clean(table(heading, |i| format!("{}{end}", amount(i))), arguments, &[]);
    }
    assert_clean(table(",0\n", |i| format!("{i},{}", amount(i))), arguments, &["count the rows"]);
    assert_clean(table("Run 7\n", |i| amount(i).to_string()), arguments, &["taken as a heading"]);
}

#[test]
fn a_flawed_cell_is_named_with_its_line_even_in_the_first_row() {
    for cell in ["inf", "#DIV/0!", "２３０１", "-5", "1e31", "4 KB"] {
        for (line, file) in
            [(2, format!("bytes\n{cell}\n1\n3\n2\n")), (4, format!("bytes\n1\n3\n{cell}\n2\n5\n"))]
        {
            assert_refused(file, "slot:1s", "file", &format!("line {line}, column 1 has \"{cell}\""));
        }
    }
}

#[test]
fn a_column_that_cannot_be_read_is_named() {
    let foreign = table("Zeit;Bytes\n", |i| format!("{};{}", stamp(i, "%d. Mär %Y %R"), amount(i)));
    assert_refused(&foreign, "", "time", "\"13. Mär 2009 23:30\", which is not a known form of time");
    assert_clean(&foreign, "slot:60s", &["Each row is taken as one slot"]);
    assert_refused(table("time,bytes\n", |i| format!("{},", iso(i))), "", "file", "(\"bytes\") is empty");
    assert_refused(
        table("time,in\n", |i| format!("{},2.3K", iso(i))),
        "",
        "file",
        "\"2.3K\", which is not a number",
    );
}
