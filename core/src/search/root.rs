//! Choosing the move at the root of a [`Tree`], by sequential halving with Gumbel noise (Danihelka
//! et al., 2022). Every move is tried in the same deals, so that luck cancels between them.

use anyhow::{Result, ensure};
use rand::{Rng as _, RngExt};

use super::World;
use super::evaluator::{Evaluator, Guide};
use super::reach::{Reach, rounds_for};
use super::tree::{Tree, softened};
use super::{SearchSettings, TreeChoice};
use crate::{Rng, distribution};

/// What a certain difference of 1 in return is worth, in the policy's scores.
const SCORE_PER_RETURN: f32 = 60.0;
/// The spread of returns from deal to deal that is assumed until it has been seen.
const USUAL_NOISE: f32 = 0.2;
/// After so many deals, playouts stop once no move would lead even if it were [`OPTIMISM`] standard
/// errors better than it seems.
const LEAST_DEALS: usize = 6;
const OPTIMISM: f32 = 0.5;

/// A move that is still in the running.
struct Entrant {
    pick: usize,
    /// The policy's softened score, with any Gumbel noise.
    prior: f32,
    /// One for each deal so far.
    returns: Vec<f32>,
}

/// What the returns add to the score of each entrant of one round, by its pick.
type Gains = Vec<(usize, f32)>;

/// With `explores`, the move is a sample of the improved policy, and otherwise its best.
pub(super) fn choose(
    world: &impl World,
    guide: Guide,
    settings: SearchSettings,
    explores: bool,
    rng: &mut Rng,
) -> Result<TreeChoice> {
    let menu = world.menu()?;
    ensure!((menu.min_picks(), menu.max_picks()) == (1, 1), "a tree takes one pick a question");
    if menu.options().len() == 1 {
        return Ok(TreeChoice { pick: 0, policy: vec![1.0] });
    }
    let budget = settings.evaluations as usize;
    // Playouts would leave most of a game without a target to learn from.
    let reach = Reach::new(settings.evaluations, world.playout_turns().filter(|_| !explores));
    let mut tree = Tree::new(Evaluator::new(guide), settings.gamma, reach);
    let scores = tree.evaluator.opinion(world)?.scores.clone();
    let priors = softened(&scores);

    let entrant = |(pick, prior): (usize, &f32)| {
        let noise = if explores { gumbel(rng) } else { 0.0 };
        Entrant { pick, prior: prior + noise, returns: Vec::new() }
    };
    let mut field: Vec<_> = priors.iter().enumerate().map(entrant).collect();
    field.sort_by(|a, b| b.prior.total_cmp(&a.prior));
    field.truncate(reach.width(budget));

    let rounds = halve(&mut field, &mut tree, world, budget, rng)?;
    if reach.is_playout() && !tree.has_seen_the_end {
        let pick = distribution::best(&scores, &menu).picks[0];
        return Ok(TreeChoice { pick, policy: distribution::chances(&scores, &menu) });
    }
    let pick = field[0].pick;
    let improved = improved_scores(&priors, &distribution::chances(&priors, &menu), &rounds, pick);
    Ok(TreeChoice { pick, policy: distribution::chances(&improved, &menu) })
}

/// Each round has an equal share of the budget, and drops the worse half. The winner is left first.
fn halve(
    field: &mut Vec<Entrant>,
    tree: &mut Tree,
    world: &impl World,
    budget: usize,
    rng: &mut Rng,
) -> Result<Vec<Gains>> {
    let (count, mut spent, mut rounds) = (rounds_for(field.len()), 1, Vec::new());
    for round in 1..=count {
        let is_settled = loop {
            let (seed, before) = (rng.next_u64(), tree.evaluator.calls());
            for entrant in field.iter_mut() {
                entrant.returns.push(tree.simulate(world, entrant.pick, seed)?);
            }
            // Where every position is known already, a simulation still takes time.
            let cost = (tree.evaluator.calls() - before).max(field.len());
            spent += cost;
            let is_settled =
                tree.reach.is_playout() && (!tree.has_seen_the_end || has_clear_leader(field));
            if is_settled || spent + cost / 2 >= budget * round / count {
                break is_settled;
            }
        };
        let weight = weight_of_returns(field, tree.reach.usual_difference());
        let gain = |entrant: &Entrant| weight * mean(entrant.returns.iter().copied());
        rounds.push(field.iter().map(|entrant| (entrant.pick, gain(entrant))).collect());
        field.sort_by(|a, b| (b.prior + gain(b)).total_cmp(&(a.prior + gain(a))));
        field.truncate(field.len().div_ceil(2));
        if is_settled {
            break;
        }
    }
    Ok(rounds)
}

/// See [`LEAST_DEALS`].
fn has_clear_leader(field: &[Entrant]) -> bool {
    let (leader, deals) = (&field[0], field[0].returns.len());
    let is_beaten = |rival: &Entrant| {
        let leads = rival.returns.iter().zip(&leader.returns).map(|(its, best)| its - best);
        let lead = mean(leads.clone());
        let squares = leads.map(|each| (each - lead).powi(2)).sum::<f32>();
        let error = ((USUAL_NOISE / 2.0).powi(2) + squares).sqrt() / deals as f32;
        SCORE_PER_RETURN * (lead + OPTIMISM * error) < leader.prior - rival.prior
    };
    deals >= LEAST_DEALS && field[1..].iter().all(is_beaten)
}

/// The score that a difference of 1 in mean return is worth. It shrinks as the entrants' order
/// changes from deal to deal, so that noise does not overrule the policy.
fn weight_of_returns(field: &[Entrant], usual_difference: f32) -> f32 {
    let deals = field[0].returns.len();
    let luck: Vec<_> = (0..deals).map(|at| mean(field.iter().map(|it| it.returns[at]))).collect();
    let squared_errors = |entrant: &Entrant| {
        let leads = entrant.returns.iter().zip(&luck).map(|(earned, luck)| earned - luck);
        let usual = mean(leads.clone());
        leads.map(|lead| (lead - usual).powi(2)).sum::<f32>()
    };
    let freedom = (field.len() - 1) * (deals - 1);
    let variance = (USUAL_NOISE.powi(2) + field.iter().map(squared_errors).sum::<f32>())
        / (1 + freedom) as f32;
    SCORE_PER_RETURN / (1.0 + variance / deals as f32 / usual_difference.powi(2))
}

/// Each move that was tried gains what it did on the `winner` in its last round. The others gain
/// the mean of that, by the policy's `chances`.
fn improved_scores(priors: &[f32], chances: &[f32], rounds: &[Gains], winner: usize) -> Vec<f32> {
    let mut gains = vec![None; priors.len()];
    for round in rounds {
        let best = round.iter().find(|&&(pick, _)| pick == winner).map_or(0.0, |it| it.1);
        round.iter().for_each(|&(pick, gain)| gains[pick] = Some(gain - best));
    }
    let tried = gains.iter().zip(chances).filter_map(|(gain, chance)| Some(((*gain)?, chance)));
    let share: f32 = tried.clone().map(|(_, chance)| chance).sum();
    let usual = tried.map(|(gain, chance)| gain * chance).sum::<f32>() / share.max(1e-12);
    priors.iter().zip(&gains).map(|(prior, gain)| prior + gain.unwrap_or(usual)).collect()
}

fn gumbel(rng: &mut Rng) -> f32 {
    -(-rng.random_range(f32::MIN_POSITIVE..1.0).ln()).ln()
}

fn mean(values: impl ExactSizeIterator<Item = f32>) -> f32 {
    let count = values.len() as f32;
    values.sum::<f32>() / count
}
