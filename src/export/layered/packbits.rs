//! The run-length coding of a PSD's rows.

/// One count byte stands for at most this many.
const LONGEST_RUN: usize = 128;
/// A shorter run saves nothing in the middle of unlike bytes.
const SHORTEST_RUN: usize = 3;

pub(super) fn append_row(row: &[u8], out: &mut Vec<u8>) {
    let mut literal_start = 0;
    let mut place = 0;
    for run in row.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(LONGEST_RUN)) {
        if run.len() >= SHORTEST_RUN {
            append_literals(&row[literal_start..place], out);
            // The count is one less the length, as a signed byte.
            out.extend([(1 - run.len() as isize) as u8, run[0]]);
            literal_start = place + run.len();
        }
        place += run.len();
    }
    append_literals(&row[literal_start..], out);
}

fn append_literals(bytes: &[u8], out: &mut Vec<u8>) {
    for literals in bytes.chunks(LONGEST_RUN) {
        out.push(literals.len() as u8 - 1);
        out.extend_from_slice(literals);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn packed(row: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        append_row(row, &mut out);
        out
    }

    #[test]
    fn runs_and_literals_are_cut_at_128() {
        assert_eq!(packed(&[7, 7, 7, 1, 2, 2, 9, 9, 9, 9]), [254, 7, 2, 1, 2, 2, 253, 9]);
        assert_eq!(packed(&[5; 130]), [129, 5, 1, 5, 5]);

        let ramp: Vec<u8> = (0..130).collect();
        assert_eq!(packed(&ramp), [&[127], &ramp[..128], &[1], &ramp[128..]].concat());
    }
}
