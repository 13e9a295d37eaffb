//! What each case's shaders cost once compiled.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::subject::Subject;
use crate::gpu::CompiledShader;

// What drivers call each figure, in lower case. Those of one driver add up.
const INSTRUCTIONS: &[&str] = &["instructions", "instruction count"];
const REGISTERS: &[&str] = &["vgprs", "numusedvgprs", "register count", "number of gprs"];
const SPILLS: &[&str] = &["spilled sgprs", "spilled vgprs", "spill count", "spills to memory"];
const OCCUPANCY: &[&str] = &["subgroups per simd", "max warps/sm"];

/// One shader of one case. A figure is `None` if the driver gives none under a name that is known here.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ShaderCost {
    #[serde(flatten)]
    pub(super) subject: Subject,
    pub(super) shader: String,
    pub(super) instructions: Option<u64>,
    /// The registers that each thread has to itself.
    pub(super) registers: Option<u64>,
    pub(super) spills: Option<u64>,
    /// How many subgroups can be resident on one SIMD unit.
    pub(super) occupancy: Option<u64>,
    /// All that the driver gave, under its own names.
    statistics: BTreeMap<String, f64>,
}

impl ShaderCost {
    pub fn of(subject: Subject, shader: CompiledShader) -> Self {
        let CompiledShader { name, statistics } = shader;
        Self {
            subject,
            shader: name,
            instructions: figure(&statistics, INSTRUCTIONS),
            registers: figure(&statistics, REGISTERS),
            spills: figure(&statistics, SPILLS),
            occupancy: figure(&statistics, OCCUPANCY),
            statistics,
        }
    }
}

fn figure(statistics: &BTreeMap<String, f64>, names: &[&str]) -> Option<u64> {
    let mut sum = None;
    for (name, &value) in statistics {
        if names.contains(&name.to_lowercase().as_str()) {
            *sum.get_or_insert(0) += value as u64;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spills_of_both_kinds_add_up_and_a_missing_figure_is_not_zero() {
        let given = [("Spilled SGPRs", 2.0), ("Spilled VGPRs", 3.0), ("SGPRs", 128.0), ("VGPRs", 24.0)];
        let statistics = given.map(|(name, value)| (name.to_owned(), value)).into();
        let cost = ShaderCost::of(Subject::default(), CompiledShader { name: "a.frag".to_owned(), statistics });
        assert_eq!([cost.instructions, cost.registers, cost.spills], [None, Some(24), Some(5)]);
    }
}
