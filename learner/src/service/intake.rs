//! Decides whether an upload is trained on, and tells its sender and the dashboards.

use std::time::{Duration, Instant};

use anyhow::Error;
use deckhand_common::rollout::{Ending, Rollout, SourceKind};
use deckhand_common::snapshot::PolicyVersion;
use deckhand_core::text::quote;
use deckhand_proto as proto;
use prost::Message;
use tonic::Status;
use tracing::warn;

use super::audit::{self, Finding};
use super::{Service, wire};
use crate::delivery::Delivery;
use crate::fleet::arrival::Arrival;
use crate::publisher::Published;
use crate::telemetry;
use crate::telemetry::DropReason;

/// Why a rollout is not trained on.
enum Rejection {
    LostVersion,
    Stale { lag: u64 },
    Empty,
    Invalid(Error),
    SetAside,
}

impl Rejection {
    fn reason(&self) -> DropReason {
        match self {
            Self::LostVersion => DropReason::LostVersion,
            Self::Stale { .. } => DropReason::Stale,
            Self::Empty => DropReason::Empty,
            Self::Invalid(_) => DropReason::Invalid,
            Self::SetAside => DropReason::SetAside,
        }
    }

    /// What its sender has done wrong, if anything.
    fn fault(&self) -> Option<String> {
        match self {
            Self::LostVersion | Self::Stale { .. } => None,
            Self::Empty => Some(
                "the episode ended before any move; is the game stuck on a result screen?".into(),
            ),
            Self::Invalid(cause) => Some(quote(&format!("{cause:#}"))),
            Self::SetAside => {
                Some("its actor is set aside until its numbers are right again".into())
            }
        }
    }
}

impl Service {
    /// Checks one rollout and queues it, waiting while the queue is full.
    pub(super) async fn take(&self, message: proto::Rollout) -> Result<proto::Receipt, Status> {
        let (actor, sequence, steps) = (message.actor_id, message.sequence, message.steps.len());
        let received = Instant::now();
        telemetry::received(message.encoded_len());
        let room = self.inbox.reserve(steps).await;

        // No await from here on, so a rollout that is marked as seen is also queued or counted.
        let (newest, actors) = (self.feeds.newest(), &self.dashboard.actors);
        let arrival = Arrival::of(&message, &newest.model, received);
        let window = self.inbox.window(actors.counts().busy, steps);
        let mut receipt = proto::Receipt { sequence, window, ..Default::default() };
        if let Some(name) = actors.first_sight(actor, &arrival, Instant::now())? {
            self.dashboard.load.episode_played(arrival.times);
            let sender = wire::sender(&message, &name);
            match self.screen(message, &arrival, &sender, &newest) {
                Ok(delivery) => self.inbox.send(delivery, room),
                Err(rejection) => {
                    self.count(&rejection, actor, &arrival, &sender);
                    receipt.dropped = rejection.reason().label().into();
                    receipt.refusal = rejection.fault().unwrap_or_default();
                }
            }
        }
        Ok(receipt)
    }

    fn screen(
        &self,
        message: proto::Rollout,
        arrival: &Arrival,
        sender: &str,
        newest: &Published,
    ) -> Result<Delivery, Rejection> {
        let (actor, last) = (message.actor_id, arrival.last);
        let pushed = self.dashboard.actors.push_interval(actor, Instant::now());
        let renewal = Duration::from_millis(message.renewal_ms.into()).max(pushed);
        if !newest.ancestry.includes(last) {
            return Err(Rejection::LostVersion);
        }
        let delivery = wire::checked_rollout(message, arrival.source, sender, newest)
            .map_err(Rejection::Invalid)?;
        let may_not_move = newest.model.game.is_custom() && newest.model.players() > 1;
        let Rollout { steps, ending, .. } = &delivery.rollout;
        if steps.is_empty() && *ending != Ending::Aborted && !may_not_move {
            return Err(Rejection::Empty);
        }
        self.vet(actor, &delivery, last, newest).map_err(Rejection::Invalid)?;
        if self.dashboard.actors.trust(actor, |trust| trust.is_set_aside()) == Some(true) {
            return Err(Rejection::SetAside);
        }
        if last.number < newest.cutoffs.oldest(delivery.source, renewal) {
            let lag = newest.model.version - last.number;
            telemetry::lag(lag);
            return Err(Rejection::Stale { lag });
        }
        Ok(delivery)
    }

    /// Holds a well-formed rollout against the rules and the policy that it claims to come from,
    /// and its actor to account for the result.
    fn vet(
        &self,
        actor: u64,
        Delivery { rollout, source, sender, .. }: &Delivery,
        last: PolicyVersion,
        newest: &Published,
    ) -> anyhow::Result<()> {
        let (actors, now) = (&self.dashboard.actors, Instant::now());
        // Before its last start, the learner may have had other rules; a real game can hold on to
        // those for as long as its next fight takes to begin.
        let is_ours = last.lineage == newest.ancestry.lineage();
        let is_due = || actors.trust(actor, |trust| trust.is_audit_due(now)) == Some(true);
        let played = self.feeds.model(last.number).filter(|_| is_ours);
        let mut finding = match (audit::check_rewards(rollout, newest), played) {
            (Err(cause), _) if !is_ours || *source == SourceKind::Real => return Err(cause),
            (Err(cause), _) => Finding::Gross(cause),
            (Ok(()), Some(played)) if is_due() || audit::looks_odd(rollout) => {
                audit::score_again(rollout, &played)?
            }
            (Ok(()), _) => Finding::Unchecked,
        };
        if !matches!(finding, Finding::Gross(_))
            && let Err(cause) = audit::check_odd_value(rollout, newest)
        {
            finding = Finding::Gross(cause);
        }
        match &finding {
            Finding::Unchecked => {}
            Finding::Sound => {
                if actors.trust(actor, |trust| trust.pass(now)) == Some(true) {
                    warn!("{sender} passes its checks again, and is trained on");
                }
            }
            Finding::Slight(cause) | Finding::Gross(cause) => {
                if actors.trust(actor, |trust| trust.fail()) == Some(true) {
                    warn!("setting {sender} aside, with the rest of that actor's games: {cause:#}");
                }
            }
        }
        if let Finding::Gross(cause) = finding { Err(cause) } else { Ok(()) }
    }

    fn count(&self, rejection: &Rejection, actor: u64, arrival: &Arrival, sender: &str) {
        let (reason, fault) = (rejection.reason(), rejection.fault());
        telemetry::dropped(reason, usize::from(!arrival.continues));
        self.dashboard.sources.dropped(arrival);
        let count = self.dashboard.actors.note_drop(actor, arrival, reason, fault.is_some());
        match (rejection, fault) {
            _ if !count.is_power_of_two() => {}
            (_, Some(fault)) => warn!("refused a rollout from {sender}: {fault} ({count} so far)"),
            (Rejection::Stale { lag }, _) => warn!(
                "dropped a rollout from {sender} that is {lag} versions old ({count} so far); \
                 check its link, or raise --max-lag"
            ),
            _ => {}
        }
    }
}
