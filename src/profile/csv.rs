//! The report as CSV: one row for each series of each case.

use super::case::Case;
use super::report::Report;
use super::summary::Summary;
use crate::names;
use crate::timings::PipelineStatistics;

const CASE_COLUMNS: &str =
    "style,technique,model,width,height,samples,instances,triangles,vertices,frames,memory_bytes";

impl Report {
    pub fn to_csv(&self) -> String {
        let time_columns = Summary::HEADINGS.map(|heading| format!("{heading}_ms")).join(",");
        let count_columns = PipelineStatistics::default().named().map(|(name, _)| name).join(",");
        let mut csv = format!("{CASE_COLUMNS},series,{time_columns},{count_columns},device,driver,version\n");

        let device = format!("{},{},{}", field(&self.device.name), field(&self.device.driver), self.version);
        for case in &self.results {
            let description = case_fields(case);
            let counts = count_fields(case);
            for (name, summary) in case.series() {
                let times = summary.values().map(|time| time.to_string()).join(",");
                csv += &format!("{description},{},{times},{counts},{device}\n", field(name));
            }
        }
        csv
    }
}

/// The fields that go under `CASE_COLUMNS`.
fn case_fields(case: &Case) -> String {
    let subject = &case.subject;
    let fields = [
        field(&subject.style),
        field(subject.technique.map_or("", |technique| technique.name())),
        field(&subject.model),
        subject.width.to_string(),
        subject.height.to_string(),
        subject.samples.to_string(),
        subject.instances.to_string(),
        case.triangles.to_string(),
        case.vertices.to_string(),
        case.frames.to_string(),
        case.memory_bytes.to_string(),
    ];
    fields.join(",")
}

/// The pipeline statistics' fields, which are empty if the device counted nothing.
fn count_fields(case: &Case) -> String {
    let fields = match case.pipeline_statistics {
        Some(statistics) => statistics.named().map(|(_, count)| count.to_string()),
        None => Default::default(),
    };
    fields.join(",")
}

/// Text that a spreadsheet shows instead of evaluating.
fn field(text: &str) -> String {
    let text = names::printable(text);
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    // Some locales part their columns with semicolons.
    if text.contains([',', ';', '"']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        guard.to_owned() + &text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_stays_text() {
        assert_eq!(["toon", "=1+1", " @a", "-1,\"x\"\n"].map(field), ["toon", "'=1+1", "' @a", "\"'-1,\"\"x\"\"\\n\""]);
    }
}
