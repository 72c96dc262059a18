//! Logistic regression with a penalty and with bounds on the signs, by Newton's method.

use crate::scan::feature::Direction;
use crate::scan::model::probability;

const MAX_ROUNDS: usize = 60;
/// A larger step is shortened, because the quadratic model is poor far from the optimum.
const MAX_STEP: f64 = 1.5;
const TOLERANCE: f64 = 1e-4;

pub(super) struct Row {
    /// The inputs that are not zero, each with the number of its coefficient.
    pub inputs: Vec<(usize, f64)>,
    pub is_positive: bool,
    pub weight: f64,
}

/// What is believed of a coefficient before the data.
#[derive(Clone, Copy)]
pub(super) struct Belief {
    pub mean: f64,
    /// The inverse of the variance.
    pub strength: f64,
    pub direction: Direction,
}

impl Belief {
    fn forbids(&self, value: f64) -> bool {
        (self.direction == Direction::For && value < 0.0) || (self.direction == Direction::Against && value > 0.0)
    }
}

/// The coefficients of least penalised loss.
pub(super) fn regress(rows: &[Row], beliefs: &[Belief]) -> Vec<f64> {
    let size = beliefs.len();
    let mut coefficients: Vec<f64> = beliefs.iter().map(|belief| belief.mean).collect();
    for _ in 0..MAX_ROUNDS {
        let (mut gradient, mut hessian) = (vec![0.0; size], vec![vec![0.0; size]; size]);
        for Row { inputs, is_positive, weight } in rows {
            let predicted = probability(inputs.iter().map(|&(at, input)| coefficients[at] * input).sum());
            for &(row, input) in inputs {
                gradient[row] += weight * (predicted - f64::from(*is_positive)) * input;
                let (curvature, entries) = (weight * predicted * (1.0 - predicted) * input, &mut hessian[row]);
                inputs.iter().for_each(|&(column, other)| entries[column] += curvature * other);
            }
        }
        for (at, belief) in beliefs.iter().enumerate() {
            gradient[at] += belief.strength * (coefficients[at] - belief.mean);
            hessian[at][at] += belief.strength;
            // A coefficient that presses against its bound is held there.
            if coefficients[at] == 0.0 && belief.forbids(-gradient[at]) {
                gradient[at] = 0.0;
                (0..size)
                    .filter(|&other| other != at)
                    .for_each(|other| (hessian[at][other], hessian[other][at]) = (0.0, 0.0));
            }
        }
        let step = solve(hessian, gradient);
        let longest = step.iter().fold(0.0, |longest: f64, part| longest.max(part.abs()));
        for ((coefficient, part), belief) in coefficients.iter_mut().zip(step).zip(beliefs) {
            let next = *coefficient - part / (longest / MAX_STEP).max(1.0);
            *coefficient = if belief.forbids(next) { 0.0 } else { next };
        }
        if longest < TOLERANCE {
            break;
        }
    }
    coefficients
}

/// Gaussian elimination. The matrix is positive definite, so it needs no pivoting.
fn solve(mut matrix: Vec<Vec<f64>>, mut right: Vec<f64>) -> Vec<f64> {
    for pivot in 0..right.len() {
        let pivot_row = matrix[pivot].clone();
        for row in (0..right.len()).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / pivot_row[pivot];
            matrix[row].iter_mut().zip(&pivot_row).for_each(|(entry, above)| *entry -= factor * above);
            right[row] -= factor * right[pivot];
        }
    }
    right.iter().enumerate().map(|(row, value)| value / matrix[row][row]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One in five is positive without the feature, and three in five with it.
    fn fit(direction: Direction) -> Vec<f64> {
        let row = |input, is_positive, weight| Row { inputs: vec![(0, 1.0), (1, input)], is_positive, weight };
        let rows = [row(0.0, true, 1.0), row(0.0, false, 4.0), row(1.0, true, 3.0), row(1.0, false, 2.0)];
        let belief = |direction| Belief { mean: 0.0, strength: 1e-9, direction };
        regress(&rows, &[belief(Direction::Either), belief(direction)])
    }

    #[test]
    fn the_odds_are_recovered_within_the_bounds() {
        let is_near = |found: Vec<f64>, odds: [f64; 2]| {
            found.iter().zip(odds).all(|(one, other)| (one - other.ln()).abs() < 1e-4)
        };
        assert!(is_near(fit(Direction::For), [0.25, 6.0]));
        assert!(is_near(fit(Direction::Against), [4.0 / 6.0, 1.0]));
    }
}
