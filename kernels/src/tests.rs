//! The kernels whose shape depends on the instruction set, against plain loops. The others are
//! compared with Candle's operations where they are used.

use pulp::Arch;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use crate::matmul::{Target, Write, matmul_on, product};
use crate::{Dense, MatVec, Matrix, Order};

/// Every instruction set that this processor has.
fn arches() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let narrower = pulp::x86::V3::try_new().map(Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = None;
    [Arch::Scalar, Arch::new()].into_iter().chain(narrower).collect()
}

/// Small whole numbers, whose sums are exact in any order.
fn values(count: usize, rng: &mut Rng) -> Vec<f32> {
    let density = [0.05, 0.5, 1.0][rng.random_range(0..3)];
    let value = |_| if rng.random_bool(density) { rng.random_range(-9..=9) as f32 } else { 0.0 };
    (0..count).map(value).collect()
}

fn flipped(values: &[f32], columns: usize) -> Vec<f32> {
    (0..columns).flat_map(|column| values[column..].iter().step_by(columns)).copied().collect()
}

fn plain_product(a: &[f32], b: &[f32], depth: usize) -> Vec<f32> {
    let columns = flipped(b, b.len() / depth);
    let dot = |row: &[f32], column: &[f32]| row.iter().zip(column).map(|(a, b)| a * b).sum();
    a.chunks(depth).flat_map(|row| columns.chunks(depth).map(move |c| dot(row, c))).collect()
}

#[test]
fn matmul_matches_plain_loops_in_every_layout() {
    let rng = &mut Rng::seed_from_u64(0);
    for case in 0..320 {
        let [rows, depth, columns] = [20, 40, 140].map(|most| rng.random_range(1..=most));
        let (a, b) = (values(rows * depth, rng), values(depth * columns, rng));
        let (a_flipped, b_flipped) = (flipped(&a, depth), flipped(&b, columns));
        let lefts = [Matrix::new(&a, depth), Matrix::new(&a_flipped, rows).transposed()];
        let rights = [Matrix::new(&b, columns), Matrix::new(&b_flipped, depth).transposed()];
        let (left, right) = (lefts[case & 1].sparse(case & 2 > 0), rights[case >> 2 & 1]);
        let mut wanted = vec![0.0; rows * columns];
        (0..3).for_each(|_| wanted[rng.random_range(0..rows * columns)] = 1.0);
        let expected = plain_product(&a, &b, depth);
        for arch in arches() {
            assert_eq!(matmul_on(arch, left, right, Order::ByRow, None), expected);
            let mut sums = wanted.clone();
            let target = Target::new(&mut sums, &[], left, right, Write::Add { rectify: true });
            product(arch, left, right, None, target);
            assert!((0..sums.len()).all(|at| sums[at] == (wanted[at] + expected[at]).max(0.0)));
            let partial = matmul_on(arch, left, right, Order::ByRow, Some(&wanted));
            assert!((0..wanted.len()).all(|at| wanted[at] == 0.0 || partial[at] == expected[at]));
            assert_eq!(
                matmul_on(arch, left, right, Order::ByColumn, None),
                flipped(&expected, columns)
            );
        }
    }
}

#[test]
fn matvec_matches_plain_loops() {
    let rng = &mut Rng::seed_from_u64(1);
    for case in 0..200 {
        let inputs = if case < 6 { 1024 } else { rng.random_range(1..=70) };
        let outputs = rng.random_range(1..=300);
        let [weight, bias, x] = [inputs * outputs, outputs, inputs].map(|count| values(count, rng));
        let product = plain_product(&weight, &x, inputs);
        let expected: Vec<_> = product.iter().zip(&bias).map(|(sum, bias)| sum + bias).collect();
        for arch in arches() {
            let mut y = vec![f32::NAN; outputs];
            MatVec::new(&weight, &bias).forward_on(arch, &x, &mut y);
            assert_eq!(y, expected);
        }
    }
}

#[test]
fn a_packed_layer_matches_plain_loops_for_any_number_of_rows() {
    let rng = &mut Rng::seed_from_u64(2);
    for _ in 0..200 {
        let [rows, inputs, outputs] = [20, 40, 140].map(|most| rng.random_range(1..=most));
        let [weight, bias, x] =
            [inputs * outputs, outputs, rows * inputs].map(|count| values(count, rng));
        let product = plain_product(&x, &flipped(&weight, inputs), inputs);
        let expected: Vec<_> =
            product.iter().zip(bias.iter().cycle()).map(|(sum, bias)| sum + bias).collect();
        for arch in arches() {
            assert_eq!(Dense::new_on(arch, &weight, &bias).forward(&x), expected);
        }
    }
}
