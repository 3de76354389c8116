//! A report as JSON and as CSV, with every digit and in base units.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Report, Table};

/// A JSON object that keeps the order of its members.
struct Members<'a, T>(Vec<(&'a str, T)>);

impl<T: Serialize> Serialize for Members<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// What JSON has of a table.
#[derive(serde::Serialize)]
struct Cells<'a> {
    title: &'a str,
    header: &'a [String],
    rows: &'a [Vec<String>],
}

struct Json<'a>(&'a Report);

impl Serialize for Json<'_> {
    // serde_json writes `null` for a number that is not finite.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let report = self.0;
        let scalars = report.scalars.iter().map(|scalar| (scalar.heading.name.as_str(), scalar.value));
        let columns = report.columns.iter().map(|column| (column.heading.name.as_str(), &column.values));
        // A column may have the name of a scalar, and then has its unit.
        let headings = report.scalars.iter().map(|scalar| &scalar.heading);
        let mut units: Vec<(&str, &str)> = Vec::new();
        for heading in headings.chain(report.columns.iter().map(|column| &column.heading)) {
            if units.iter().all(|(name, _)| *name != heading.name) {
                units.push((&heading.name, heading.base_unit()));
            }
        }
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("link", &report.link)?;
        map.serialize_entry("finding", &report.finding)?;
        map.serialize_entry("scalars", &Members(scalars.collect()))?;
        map.serialize_entry("columns", &Members(columns.collect()))?;
        map.serialize_entry("units", &Members(units))?;
        map.serialize_entry("notes", &report.notes().collect::<Vec<_>>())?;
        map.serialize_entry("warnings", &report.warnings().collect::<Vec<_>>())?;
        if !report.tables.is_empty() {
            let tables =
                report.tables.iter().map(|Table { title, header, rows, .. }| Cells { title, header, rows });
            map.serialize_entry("tables", &tables.collect::<Vec<_>>())?;
        }
        if !report.commands.is_empty() {
            map.serialize_entry("commands", &report.commands)?;
        }
        map.end()
    }
}

impl Report {
    /// One line of JSON: `link`, `finding`, `scalars`, `columns`, `units`, `notes`, `warnings`, and `tables` and
    /// `commands` if there are any. A value that does not exist or is infinite is `null`.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&Json(self)).expect("JSON holds any text and number")
    }

    /// The columns as CSV, or the scalars if there is no sweep. A cell is empty where its value does not
    /// exist or is infinite. The last column, `link`, holds the link in its first row.
    pub fn to_csv(&self) -> String {
        let columns: Vec<(&str, &[f64])> = if self.columns.is_empty() {
            self.scalars.iter().map(|s| (s.heading.name.as_str(), std::slice::from_ref(&s.value))).collect()
        } else {
            self.columns.iter().map(|c| (c.heading.name.as_str(), c.values.as_slice())).collect()
        };
        csv_of(&columns, &self.link)
    }
}

/// Named columns of numbers as CSV. The link starts with a study's name, so no cell reads as a formula.
fn csv_of(columns: &[(&str, &[f64])], link: &str) -> String {
    let header = columns.iter().map(|column| column.0).chain(["link"]).map(String::from).collect();
    let row = |row: usize| {
        let cells = columns.iter().map(|column| column.1.get(row).copied().map(exact).unwrap_or_default());
        cells.chain([if row == 0 { link.into() } else { String::new() }]).collect()
    };
    let length = columns.iter().map(|column| column.1.len()).max().unwrap_or(0);
    csv_text([header].into_iter().chain((0..length).map(row)).collect())
}

/// Rows of one length as CSV.
pub(crate) fn csv_text(rows: Vec<Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter().for_each(|row| writer.write_record(row).expect("rows are of one length"));
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
}

/// Every digit, or nothing if `value` is not finite.
pub(crate) fn exact(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-4..1e15 => value.to_string(),
        size if size.is_finite() => format!("{value:e}"),
        _ => String::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report() -> Report {
        let mut report = Report::new("Found.");
        report.link = "s?x=1,2&v=1".into();
        report.add_scalar("rho", "Load", f64::INFINITY);
        report.add_column("x", "Buffer", &[1.0, 2.0]).unit("slots");
        report.add_column("exact", "Exact", &[1.5e-300, f64::NAN]);
        report.note("A \"note\".");
        report.warn("Beware.");
        report
    }

    #[test]
    fn json_has_null_for_what_is_not_finite() {
        let json = r#"{"link":"s?x=1,2&v=1","finding":"Found.","scalars":{"rho":null},"columns":{"x":[1.0,2.0],"exact":[1.5e-300,null]},"units":{"rho":"","x":"slots","exact":""},"notes":["A \"note\".","Beware."],"warnings":["Beware."]}"#;
        assert_eq!(report().to_json(), json);
    }

    #[test]
    fn csv_carries_its_link() {
        assert_eq!(report().to_csv(), "x,exact,link\n1,1.5e-300,\"s?x=1,2&v=1\"\n2,,\n");
    }
}
