//! The report as CSV: one row for each series of each case.

use super::Report;
use super::summary::Summary;
use crate::names;
use crate::timings::PipelineStatistics;

const CASE_COLUMNS: &str =
    "style,technique,model,width,height,samples,instances,triangles,vertices,frames,memory_bytes";

impl Report {
    pub fn to_csv(&self) -> String {
        let times = Summary::HEADINGS.map(|heading| format!("{heading}_ms")).join(",");
        let counts = PipelineStatistics::default().named().map(|(name, _)| name).join(",");
        let mut csv = format!("{CASE_COLUMNS},series,{times},{counts},device,driver,version\n");
        let device = format!("{},{},{}", field(&self.device.name), field(&self.device.driver), self.version);
        for case in &self.results {
            let subject = &case.subject;
            let technique = subject.technique.map_or("", |technique| technique.name());
            let texts = [&subject.style, technique, &subject.model].map(field).join(",");
            let picture = [subject.width, subject.height, subject.samples, subject.instances].map(u64::from);
            let work = [case.triangles, case.vertices, case.frames as u64, case.memory_bytes];
            let numbers = [picture, work].as_flattened().iter().map(u64::to_string).collect::<Vec<_>>().join(",");
            let counts = case.pipeline_statistics.map(|counts| counts.named().map(|(_, count)| count.to_string()));
            let counts = counts.unwrap_or_default().join(",");
            for (name, summary) in case.series() {
                let times = summary.values().map(|time| time.to_string()).join(",");
                csv += &format!("{texts},{numbers},{},{times},{counts},{device}\n", field(name));
            }
        }
        csv
    }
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
