//! Names every public item, field, variant and method of the first release. It passes by compiling.
#![allow(dead_code, deprecated, unused_imports, clippy::extra_unused_type_parameters)]

macro_rules! fields {
    ($type:ty: $($field:tt)*) => {
        let _ = |value: &$type| { $(let _ = &value.$field;)* };
    };
}

macro_rules! variants {
    ($type:ident: $($variant:ident)*) => {
        // With no wildcard, since a new variant would break a program that matches them all.
        let _ = |value: &$type| match value { $($type::$variant { .. } => {})* };
    };
}

macro_rules! items {
    ($type:ty: $($item:ident)*) => { $(let _ = <$type>::$item;)* };
}

macro_rules! trait_items {
    ($trait:path: $($item:ident)*) => {{
        fn name<T: $trait>() { $(let _ = T::$item;)* }
    }};
}

const _: fn() = || {
    use deckhand_proto::learner_client::LearnerClient;
};

const _: fn() = || {
    use deckhand_proto::learner_server::{Learner, LearnerServer, SERVICE_NAME};
    trait_items!(Learner: handshake subscribe upload);
};

const _: fn() = || {
    use deckhand_proto::{
        DESCRIPTORS, Hello, KEEPALIVE_INTERVAL, KEEPALIVE_TIMEOUT, MAX_ROLLOUT_BYTES,
        MAX_SNAPSHOT_BYTES, NewId, Outcome, PROTOCOL, PastModel, Receipt, Rollout, Snapshot,
        Subscription, Token, Transition, UnfitToken, Welcome,
    };
    items!(Token: new attach_to is_in);
    fields!(Hello: protocol game name actor_id);
    fields!(Welcome: game);
    fields!(Subscription: actor_id);
    fields!(Snapshot: lineage stage model rules pool);
    fields!(PastModel: version model);
    fields!(Rollout: actor_id sequence lineage version stage steps outcome next_value turns hp_lost hp_left new_ids clipped left_out last_version age_ms wait_us play_us inference_us opponent);
    items!(Rollout: outcome set_outcome);
    fields!(Transition: observation head options min_picks max_picks picks log_prob value reward);
    fields!(NewId: list id);
    fields!(Receipt: sequence refusal window);
    variants!(Outcome: Unspecified Win Loss Draw Truncated Aborted);
    items!(Outcome: is_valid from_i32 as_str_name from_str_name);
};

const _: fn() = || {
    use deckhand_kernels::{
        AdamStep, Attention, Dense, LayerNorm, LayerNormRelu, Link, MatVec, Matrix, Normaliser,
        Order, add, add_bias, all_finite, column_sums, gather, gelu, gelu_with_slopes,
        instruction_set, join, matmul, matmul_where, multiply, relu, relu_backward, scatter,
        sum_of_squares,
    };
    fields!(AdamStep: shrink beta_1 beta_2 rate root_scale epsilon);
    items!(AdamStep: apply);
    fields!(Attention: groups width heads kept);
    items!(Attention: weight_count forward backward);
    items!(Dense: new forward);
    fields!(Link: at row weight);
    items!(Matrix: new transposed sparse);
    variants!(Order: ByRow ByColumn);
    items!(MatVec: new forward);
};

const _: fn() = || {
    use deckhand_games::beasty_bar::{
        ACTIONS, Baseline, Board, CARDS, Card, Game, HAND, Move, QUEUE, SPECIES, Species, View,
    };
    fields!(Move: slot first second);
    items!(Move: from_action action);
    variants!(Baseline: Random Material Heuristic Outcome);
    items!(Baseline: NAMES named choose);
    fields!(Board: queue bar bounced);
    items!(Board: score role);
    fields!(Card: owner species);
    items!(Card: numbered number);
    variants!(Species: Chameleon Crocodile Giraffe Hippo Kangaroo Lion Monkey Parrot Seal Skunk Snake Zebra);
    items!(Species: ALL strength points);
    items!(Game: deal arranged board to_move turn is_over legal play view redeal);
    fields!(View: observer board hand deck_size opponent_hand_size opponent_deck_size is_to_move turn);
    items!(View: legal);
};

const _: fn() = || {
    use deckhand_games::dominion::{
        ACTIONS, Bonus, Bot, CARDS, Card, Counts, Deed, Effect, Event, Game, HISTORY, History,
        KINGDOM, Kingdom, KingdomError, MAX_TURNS, MILITIA_HAND, Move, News, Opponent, PILES,
        Phase, Piles, SHOWN_EFFECTS, Task, Turn, View, Zones,
    };
    variants!(Move: Play Discard Trash EndActions Buy Gain TopDeck);
    items!(Move: from_action action card);
    variants!(Bot: Random BigMoney OneSmithy SmithyAtFour BigMoneyUltimate OptimisedSmithy Militia Witch);
    items!(Bot: NAMES named needs choose);
    fields!(Bonus: cards actions buys coins);
    variants!(Card: Copper Silver Gold Estate Duchy Province Curse Artisan Bandit Bureaucrat Cellar Chapel CouncilRoom Festival Gardens Harbinger Laboratory Library Market Merchant Militia Mine Moat Moneylender Poacher Remodel Sentry Smithy ThroneRoom Vassal Village Witch Workshop);
    items!(Card: ALL named cost bonus value points pile_size dealt is_kingdom is_treasure is_victory is_action is_attack);
    items!(Counts: NONE one size kinds cards gardens_points points);
    fields!(Effect: cause seat task limit picked lowest);
    variants!(Task: Resolve Discard Trash Play Gain TopDeck);
    items!(Task: ALL);
    items!(Game: deal turn to_move legal play news zones supply score result redeal view);
    variants!(Phase: Action Buy Over);
    fields!(Turn: seat number phase actions buys coins merchants actions_played);
    items!(Turn: coins_with);
    variants!(Deed: Play Buy Gain Discard Trash TopDeck EndTurn);
    items!(Deed: ALL);
    fields!(Event: seat deed card by_effect);
    fields!(History: events gains turns);
    variants!(News: Event Shown);
    items!(Kingdom: draw);
    variants!(KingdomError: Unknown Repeated TooMany);
    items!(Piles: new all kingdom full empty_in);
    fields!(Zones: hand deck discard in_play looking aside);
    items!(Zones: owned);
    fields!(Opponent: owned hand_size deck_size discard_size);
    fields!(View: observer turn piles supply trash own known_top opponent effects history);
    items!(View: is_own_turn question repeats);
};

const _: fn() = || {
    use deckhand_games::sts2::forecast::{Foe, Forecast, Impact, Printed};
    fields!(Printed: damage hits block poison weak vulnerable draw discard energy shivs);
    items!(Forecast: card shiv_damage new foe exposure impact);
    fields!(Foe: threat hp_left);
    fields!(Impact: dealt averted kills);
};

const _: fn() = || {
    use deckhand_games::sts2::greedy::{Greedy, Weights};
    items!(Weights: TUNED entries);
    fields!(Greedy: weights budget);
    items!(Greedy: answer);
};

const _: fn() = || {
    use deckhand_games::sts2::lookup::{
        card, id_of_name, monster_of_name, prompt_of, show_intents,
    };
};

const _: fn() = || {
    use deckhand_games::sts2::protocol::{
        Action, Answer, CardOption, Choice, Decision, FightResult, Outcome, Purpose, Request, Setup,
    };
    fields!(Setup: seed stage encounter ascension hp max_hp deck relics);
    variants!(Request: Decision Choice Result);
    fields!(Decision: state legal_actions);
    variants!(Action: EndTurn Play Unsupported);
    fields!(Choice: purpose state options min_select max_select);
    variants!(Purpose: Discard Reward Other);
    fields!(CardOption: id hand_idx);
    fields!(FightResult: outcome state);
    variants!(Outcome: Win Loss Aborted);
    variants!(Answer: Act Choose);
};

const _: fn() = || {
    use deckhand_games::sts2::state::{Card, Enemy, Id, Player, Power, Relic, State};
    fields!(State: turn player hand enemies draw_pile discard_pile exhaust_pile draw_size discard_size exhaust_size relics);
    fields!(Player: hp max_hp energy max_energy block strength dexterity vulnerable weak frail intangible thorns attacks_played skills_played powers_played powers);
    fields!(Card: id cost upgraded is_attack is_skill is_power x_cost exhaust ethereal innate retain sly);
    fields!(Enemy: id hp max_hp block intent_damage intent_hits intends_attack intends_buff intends_debuff intends_block vulnerable weak poison strength artifact intangible thorns ritual powers);
    fields!(Power: id amount);
    fields!(Relic: id counter active);
};

const _: fn() = || {
    use deckhand_games::sts2::{
        Act, Combat, Curriculum, CurriculumError, ForceError, IllegalAnswer, LegalActions, Outlook,
        Promotion, Prompt, SetupError, Suite, UnknownSuite,
    };
    items!(Combat: encounters outlooks reseed force_hand force_card force_replay force_energy force_turn force_counter force_draws force_targets force_line_up force_move force_hp force_block force_death force_power play_randomly new request state answer outcome prompt legal_actions act choose);
    variants!(ForceError: Unknown NoSuchEnemy TooMany EmptyLineUp Hp ChoicePending NoSuchCard Block Counter);
    variants!(IllegalAnswer: FightOver ChoicePending NoChoicePending NotOffered WrongCount NoSuchOption RepeatedOption);
    fields!(Outlook: pending status_cards moves hp_range);
    fields!(Prompt: options min_select max_select);
    items!(Prompt: purpose);
    variants!(SetupError: UnknownCard UnknownRelic RelicCounter UnknownEncounter DeckSize TooManyRelics Hp Ascension);
    items!(Act: is_cleared is_at_boss boss hp fight likely_fight win assume_a_win wander reward);
    items!(Curriculum: act BUILT_IN parse promotion stages setup);
    variants!(CurriculumError: Malformed Player Promotion NoStages Stage NoSuchStage);
    fields!(Promotion: window patience tolerance floor);
    variants!(Suite: Weak Normal Elite Boss);
};

const _: fn() = || {
    use deckhand_games::{IllegalAction, Rng, Seat};
    fields!(IllegalAction: 0);
    variants!(Seat: First Second);
    items!(Seat: BOTH other);
};

const _: fn() = || {
    use deckhand_common::beasty_bar::observation::{FEATURES, dense, pack, unpack};
};

const _: fn() = || {
    use deckhand_common::beasty_bar::BeastyBar;
};

const _: fn() = || {
    use deckhand_common::circuit::{
        Activation, Blueprint, Circuit, EncoderLayer, HEADS, Linear, Mix, Norm, Ops, Residual,
        Table, Wired,
    };
    items!(EncoderLayer: new);
    items!(Residual: new);
    items!(Blueprint: linear scaled_linear norm table);
    trait_items!(Circuit: NAME SIZE SETTINGS new check lay_out);
    trait_items!(Ops: constant lookup mix linear norm activate add join attend dropout dense);
    variants!(Activation: Relu Gelu Tanh);
    items!(Mix: new push_row add add_to rows);
};

const _: fn() = || {
    use deckhand_common::dataset::{Dataset, Dense, Spaces, Step};
    fields!(Spaces: observation actions layout);
    fields!(Dense: observation actions lookups);
    fields!(Step: query chances picks value to_come episode seat is_cut);
    fields!(Dataset: game vocabulary steps);
};

const _: fn() = || {
    use deckhand_common::distribution::{
        Draws, Likelihood, MASKED, Picked, STOP_SCORE, best, chances, log_prob, sample,
    };
    items!(Draws: new likelihood);
    fields!(Likelihood: log_prob entropy);
    fields!(Picked: picks log_prob);
};

const _: fn() = || {
    use deckhand_common::dominion::compact::{pack, unpack};
};

const _: fn() = || {
    use deckhand_common::dominion::tensor::{CHANNELS, COLUMNS, LAYOUT, encode, encode_batch};
};

const _: fn() = || {
    use deckhand_common::dominion::validator::{consistent, finite, hides, in_range, validate};
};

const _: fn() = || {
    use deckhand_common::dominion::{Dominion, Kingdom};
};

const _: fn() = || {
    use deckhand_common::duel::{
        ACTION, Contest, Duel, Opponent, Opponents, Seat, Seated, Standing, check_menu,
    };
    variants!(Opponent: Current Pool Baseline);
    items!(Opponent: named name);
    items!(Opponents: resolve draw);
    trait_items!(Contest: NAME BASELINES RIVAL SETTINGS SPACES networks deal standing to_move legal play scores turns observe expand scripted describe describe_action news);
    variants!(Standing: Running Overtime Over);
    trait_items!(Seated: to_move expect scores prompt announce news);
};

const _: fn() = || {
    use deckhand_common::game::{
        Environment, EpisodeSeed, Event, EventKind, GAMES, Game, Promotion, Simulator, Start, find,
    };
    trait_items!(Game: name players settings vocabulary_lists networks baselines rival stages promotion simulator playout spaces dense network);
    trait_items!(Environment: reset advance query answer suggest appraise can_abandon is_overtime seated tally advise narrate);
    trait_items!(Simulator: answer_as matchup);
    fields!(Start: seed stage rules);
    fields!(Event: reward kind);
    variants!(EventKind: Question Aside Appraisal Over Aborted);
    items!(EpisodeSeed: training evaluation get);
};

const _: fn() = || {
    use deckhand_common::model::{Archive, FILE_NAME, MAX_FILE_BYTES, Model};
    fields!(Archive: tensors metadata);
    items!(Archive: field from_bytes to_bytes);
    fields!(Model: game network version vocabulary weights);
    items!(Model: new tokenizer has_picker fights_like add_picker load from_bytes to_bytes from_archive to_archive check_shapes);
};

const _: fn() = || {
    use deckhand_common::network::{
        Batch, Evaluation, Init, Network, Outputs, Policy, Size, TensorSpec, Weights,
    };
    trait_items!(Network: name size resized settings tensors wants_facts adapt picker check policy batch);
    fields!(Size: width depth);
    items!(Size: check);
    trait_items!(Policy: evaluate);
    fields!(Evaluation: scores value);
    trait_items!(Batch: forward);
    fields!(Outputs: scores values);
    fields!(Weights: 0);
    items!(Weights: get layer non_finite);
    fields!(TensorSpec: name shape init);
    items!(TensorSpec: embedding linear layer_norm);
    variants!(Init: Constant Orthogonal Embedding Xavier Normal);
};

const _: fn() = || {
    use deckhand_common::ops::storage::{add_to, edit, floats, view};
};

const _: fn() = || {
    use deckhand_common::ops::{
        Backend, Embedder, InputRows, InputSink, Inputs, LAYER_NORM_EPSILON, Layer, MatVec, Norm,
        Pass, RowWriter, Table, instruction_set, mat_vec,
    };
    items!(Embedder: forward);
    items!(InputRows: new push_row upload rows);
    trait_items!(InputSink: put embed);
    variants!(Inputs: Dense Sparse);
    items!(Pass: new with_dropout linear linear_relu layer_norm_relu stack release gradients);
    items!(Norm: new apply);
    items!(Table: new width borrowed);
    items!(Table<&[f32]>: of);
    variants!(Backend: Fused Portable);
    items!(Backend: device);
};

const _: fn() = || {
    use deckhand_common::query::{
        Head, MAX_OBSERVATION_WORDS, MAX_OPTIONS, Menu, Picks, Query, Words,
    };
    fields!(Head: 0);
    items!(Head: DRAFT);
    fields!(Query: observation head menu);
    items!(Menu: new one_of options min_picks max_picks check);
    fields!(Words: 0);
    items!(Words: count finish);
};

const _: fn() = || {
    use deckhand_common::rollout::{
        Ending, MAX_MAGNITUDE, MAX_STEPS, Rollout, Tally, Transition, Verdict,
    };
    fields!(Rollout: version stage steps ending tally gaps);
    items!(Rollout: check);
    fields!(Transition: query picks log_prob value reward);
    variants!(Ending: Terminal Truncated Aborted);
    items!(Ending: LABELS label);
    variants!(Verdict: Win Loss Draw);
    items!(Verdict: of for_seat);
    fields!(Tally: turns hp_lost hp_left);
};

const _: fn() = || {
    use deckhand_common::rules::{DEFAULT_MAX_EPISODE_STEPS, Rules};
    fields!(Rules: max_episode_steps draft teacher opponents kingdom sts2);
};

const _: fn() = || {
    use deckhand_common::snapshot::{PolicyVersion, Snapshot};
    fields!(PolicyVersion: lineage number);
    fields!(Snapshot: lineage model stage rules);
    items!(Snapshot: version);
};

const _: fn() = || {
    use deckhand_common::sts2::explain::{Explanation, Position, explain};
    variants!(Position: Asking Waiting);
    fields!(Explanation: input logits value discard_scores legal action unknown_ids clipped_values left_out moves state);
};

const _: fn() = || {
    use deckhand_common::sts2::facts::Facts;
    fields!(Facts: player hand enemies);
    items!(Facts: impacts);
};

const _: fn() = || {
    use deckhand_common::sts2::features::{CARD_TABLE, INPUTS, NARROW, TABLES, WIDE, write};
};

const _: fn() = || {
    use deckhand_common::sts2::mlp::{Mlp, MlpPolicy, NAME};
    items!(MlpPolicy: new input);
};

const _: fn() = || {
    use deckhand_common::sts2::observation::{
        Cap, ENEMY_CAPS, ENEMY_MAX_HP, EnemyWords, INTENT_DAMAGE, INTENT_HITS, MAX_POOL,
        Observation, PLAYER_CAPS, POWER_AMOUNT, RELIC_COUNTER, TURN, card_token, encode,
    };
    fields!(Cap: 0 1);
    items!(Cap: norm);
    fields!(Observation: player counters hand enemies piles relics powers facts);
    items!(Observation: read check);
    fields!(EnemyWords: body counters powers);
};

const _: fn() = || {
    use deckhand_common::sts2::offer::{CHOICE, DISCARD, Offer, POLICY, action_index, check_query};
    fields!(Offer: state);
    items!(Offer: decision choice purpose options can_skip is_empty query answer picks merge_copies option_id);
};

const _: fn() = || {
    use deckhand_common::sts2::pair::{NAME, Pair};
};

const _: fn() = || {
    use deckhand_common::sts2::{
        ACTIONS, Bridge, CARDS, CurriculumFile, ENEMIES, Focus, GAUNTLET, MAX_ENEMIES, MAX_HAND,
        NAME, POWERS, RELICS, RewardWeights, Rules, Sts2, Table, Veil,
    };
    fields!(Focus: elites act);
    items!(CurriculumFile: read text get);
    fields!(RewardWeights: reward_hp_lost reward_turn reward_win reward_hp_left reward_loss);
    fields!(Rules: reward curriculum veil focus merge_copies fights);
    items!(Rules: read_fights);
    trait_items!(Bridge: reset receive answer refuse is_simulator);
    fields!(Veil: piles relics);
};

const _: fn() = || {
    use deckhand_common::text::{MAX_TEXT_FILE, parse_json, quote, read_bytes, read_text};
};

const _: fn() = || {
    use deckhand_common::vocabulary::{
        Gaps, MAX_ID_BYTES, MAX_NEW_IDS, MAX_TOKENS, Tokenizer, UNKNOWN, Vocabulary,
    };
    items!(Vocabulary: new rows token add to_json from_json);
    fields!(Gaps: new_ids clipped left_out);
    items!(Gaps: note);
    fields!(Tokenizer: vocabulary gaps wants_facts);
    items!(Tokenizer: token);
};

const _: fn() = || {
    use deckhand_common::Rng;
};

const _: fn() = || {
    use deckhand_actor::episode::{Agent, Player, Stop, play_episode, to_move};
    trait_items!(Player<()>: answer value reward);
    variants!(Stop: Over Capped Aborted);
    fields!(Agent: snapshot pool);
    items!(Agent: new);
};

const _: fn() = || {
    use deckhand_actor::evaluate::{
        Contestant, DraftReport, DuelReport, Record, Report, Summary, Trial,
    };
    fields!(DraftReport: learned random skip);
    fields!(DuelReport: opponent overall first second);
    fields!(Record: episodes wins draws losses unfinished win_rate win_rate_ci95 draw_rate loss_rate mean_margin mean_turns);
    fields!(Report: overall encounters);
    fields!(Summary: episodes win_rate win_rate_ci95 mean_hp_lost mean_hp_lost_ci95 mean_turns unfinished);
    variants!(Contestant: Model Baseline);
    items!(Contestant: baseline);
    fields!(Trial: game rules stage suite seed episodes);
    items!(Trial: compare_picks duel run record);
};

const _: fn() = || {
    use deckhand_actor::person::Challenge;
    fields!(Challenge: agent stand_in seed games advise);
};

const _: fn() = || {
    use deckhand_actor::play::Exhibition;
    fields!(Exhibition: agent seed episodes advise);
};

const _: fn() = || {
    use deckhand_actor::recorder::{INFERENCE_SECONDS, Recorder, Recording};
    fields!(Recording: rollout last_version inference opponent other_side);
};

const _: fn() = || {
    use deckhand_actor::source::mods::{Format, Role};
    variants!(Format: Agent Cli Tcp Mcp);
    items!(Format: position);
    variants!(Role: Train Unattended Assist Advise);
};

const _: fn() = || {
    use deckhand_actor::source::socket::client::SimClient;
    fields!(SimClient: address episodes patience);
    items!(SimClient: run);
};

const _: fn() = || {
    use deckhand_actor::source::socket::{MAX_GAMES, PROTOCOL};
};

const _: fn() = || {
    use deckhand_actor::source::{Session, Source, SourceLimits, Sources};
    variants!(Source: Sim Listen Mod);
    fields!(SourceLimits: simulators game_timeout allow_remote role settle);
    items!(Sources: open game);
};

const _: fn() = || {
    use deckhand_actor::{Actor, Credentials, INFERENCE_SECONDS, LearnerAddress, Totals};
    fields!(Credentials: token authority);
    items!(LearnerAddress: new);
    fields!(Totals: episodes unacknowledged);
    fields!(Actor: learner name game seed);
    items!(Actor: run);
};

const _: fn() = || {
    use deckhand_learner::device::DeviceChoice;
    variants!(DeviceChoice: Auto Cpu Cuda);
};

const _: fn() = || {
    use deckhand_learner::ppo::{Adam, Engine, UpdateStats, Updated, update};
    fields!(Adam: steps mean square);
    items!(Adam: new grow);
    fields!(Engine: backend);
    items!(Engine: SINGLE new);
    fields!(Updated: weights adam stats);
    fields!(UpdateStats: policy_loss value_loss entropy approx_kl lag_kl clip_fraction grad_norm explained_variance gradient_steps);
};

const _: fn() = || {
    use deckhand_learner::record::{BatchStats, Form, Progress, UpdateRecord};
    fields!(UpdateRecord: update steps episodes seconds stage steps_per_s batch training versus);
    fields!(Form: games win_rate draw_rate);
    fields!(BatchStats: batch_episodes win_rate mean_hp_lost mean_turns mean_steps mean_return mean_lag);
    fields!(Progress: version steps episodes stage draft imitating under_floor seconds_left latest);
};

const _: fn() = || {
    use deckhand_learner::settings::{Settings, within};
    fields!(Settings: draft imitate batch_steps minibatch_steps epochs learning_rate anneal_to gamma gae_lambda clip_coef value_coef entropy_coef max_grad_norm target_kl v_trace_lag dropout pool_size pool_interval max_lag batch_seconds checkpoint_seconds keep_checkpoints stale_seconds);
    items!(Settings: annealed);
};

const _: fn() = || {
    use deckhand_learner::state::{Counters, TrainingState};
    fields!(TrainingState: model adam counters);
    items!(TrainingState: new from_model update add_picker learn_ids);
    fields!(Counters: steps episodes seconds stage plateau ancestry rng);
};

const _: fn() = || {
    use deckhand_learner::store::{CONFIG_FILE, RunDirectory};
    items!(RunDirectory: lock resume_or_start save);
};

const _: fn() = || {
    use deckhand_learner::{Access, Budget, Learner, POLICY_LAG, Plan};
    items!(Access: new with_tls);
    fields!(Budget: time steps);
    fields!(Plan: game net seed from stage rules settings budget device threads files);
    items!(Learner: open progress page run);
};

/// Generic items can be named only by a use.
mod generic {
    use deckhand_actor::episode::Agent;
    use deckhand_actor::evaluate::Contestant;
    use deckhand_actor::person::Challenge;
    use deckhand_actor::play::Exhibition;
    use deckhand_actor::recorder::Recorder;
    use deckhand_actor::source::Sources;
    use deckhand_common::circuit::{Circuit, EncoderLayer, Ops, Residual, Wired};
    use deckhand_common::dataset::Dataset;
    use deckhand_common::duel::{Contest, Duel};
    use deckhand_common::game::{Environment, GAMES, Game};
    use deckhand_common::model::Model;
    use deckhand_common::network::Weights;
    use deckhand_common::ops::RowWriter;
    use deckhand_common::query::Words;
    use deckhand_common::sts2::{Bridge, Table};
    use deckhand_games::dominion::Counts;
    use deckhand_games::sts2::Act;
    use deckhand_kernels::Normaliser;
    use deckhand_proto::learner_client::LearnerClient;
    use deckhand_proto::learner_server::{Learner, LearnerServer};
    use tonic::transport::Channel;

    fn any<T>() -> T {
        unreachable!("these functions are compiled, and never run")
    }

    fn of_common<C: Circuit, O: Ops, R: Contest, B: Bridge>(_: C::Layout, _: O::Rows) {
        let _: [&dyn Game; 3] = GAMES;
        let _ = (C::run::<O>, EncoderLayer::run::<O>, Residual::run::<O>, Wired::<C>::network);
        let _ = (Duel::<R>::GAME, Table::<B>::new);
        let _ = (Words::fixed::<1>, Words::records::<1>, Words::exactly::<1>);
        let _ = Dataset::write(any(), &mut Vec::new());
        let _ = Model::learn_ids(any(), &[], any());
        let _ = Weights::map(any(), |_, tensor| Ok(tensor.clone()));
        fields!(RowWriter<Vec<f32>>: row tables);
    }

    fn of_games_and_kernels() {
        let _ = Counts::from_fn(|_| 0).sum(|_| 0);
        Act::take(any(), &[]);
        fields!(Normaliser<true>: weight bias epsilon);
        items!(Normaliser<true>: forward backward);
    }

    fn of_actor<E: Environment>() {
        let _ = (Agent::consider::<E>, Contestant::choose::<E>);
        let _ = Challenge::run(any(), &b""[..], Vec::new());
        drop(Exhibition::run(any(), any(), Vec::new(), any()));
        drop(Sources::serve(any(), async { any() }, any(), any()));
        let mut recorder = Recorder::new(any::<fn() -> _>(), any());
        let _ = (recorder.batch(any(), 0), recorder.episode(any(), drop));
    }

    fn of_proto<L: Learner>(_: L::SubscribeStream, _: L::UploadStream) {
        items!(LearnerServer<L>: new from_arc accept_compressed send_compressed max_decoding_message_size max_encoding_message_size);
        items!(LearnerClient<Channel>: new with_origin send_compressed accept_compressed max_decoding_message_size max_encoding_message_size);
        let _ = LearnerServer::with_interceptor(any::<L>(), Ok);
        let _ = LearnerClient::with_interceptor(any::<Channel>(), Ok);
        drop(LearnerClient::connect(""));
        let client: &mut LearnerClient<Channel> = any();
        drop(client.handshake(any::<tonic::Request<_>>()));
        drop(client.subscribe(any::<tonic::Request<_>>()));
        drop(client.upload(tokio_stream::empty()));
    }
}
