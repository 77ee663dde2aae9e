//! What a game has to tell a person who follows it.

use serde::Serialize;

/// Hears a game's [`News`] as it happens, on the game's own thread.
pub type Listener = Box<dyn FnMut(News) + Send>;

/// Something that is no question. The text is fit to print.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum News {
    /// The game has left its last question for a screen with nothing to rank.
    Idle(String),
    /// A stretch of a long episode is behind the player, such as a floor.
    Progress(String),
    /// What the episodes were part of, such as a run, has ended.
    Ending(String),
}

/// An open question with its options ranked, in a player's words.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ranking {
    /// What is being chosen.
    pub title: String,
    /// Where the player stands, a line each.
    pub situation: Vec<String>,
    /// Best first.
    pub options: Vec<Ranked>,
}

/// An option of a [`Ranking`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ranked {
    /// What it does.
    pub text: String,
    /// Of being the network's first pick.
    pub probability: f32,
}

impl Ranking {
    /// Takes each option with its score. Options that read alike are one choice, and are listed once.
    pub fn new(title: String, situation: Vec<String>, mut scored: Vec<(String, f32)>) -> Self {
        scored.sort_by(|a, b| b.1.total_cmp(&a.1));
        let top = scored.first().map_or(0.0, |best| best.1);
        let mut options = Vec::<Ranked>::new();
        for (text, score) in scored {
            if options.iter().all(|earlier| earlier.text != text) {
                options.push(Ranked { text, probability: (score - top).exp() });
            }
        }
        let total: f32 = options.iter().map(|option| option.probability).sum();
        options.iter_mut().for_each(|option| option.probability /= total);
        Self { title, situation, options }
    }

    /// The options, each on a new line.
    pub fn table(&self) -> String {
        let line = |each: &Ranked| format!("\n  {:5.1}%  {}", 100.0 * each.probability, each.text);
        self.options.iter().map(line).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_of_an_option_do_not_outrank_a_better_one() {
        let scored = [("Strike", 0.0), ("Dash", 3f32.ln()), ("Strike", 0.0), ("Strike", 0.0)];
        let scored = scored.map(|(text, score)| (text.to_owned(), score)).into();
        let ranking = Ranking::new(String::new(), Vec::new(), scored);
        assert_eq!(ranking.table(), "\n   75.0%  Dash\n   25.0%  Strike");
    }
}
