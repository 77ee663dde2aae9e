#nullable enable
using System;
using System.Collections.Generic;

namespace Deckhand
{
    /// <summary>The fight that the curriculum wants. A game that cannot set it up plays its own.</summary>
    public sealed class Setup
    {
        /// <summary>Below 2^53.</summary>
        public long Seed;
        /// <summary>The curriculum stage.</summary>
        public int Stage;
        /// <summary>Such as NIBBITS_WEAK.</summary>
        public string Encounter = "";
        /// <summary>From 0 to 10.</summary>
        public int Ascension;
        /// <summary>The player's starting HP.</summary>
        public int Hp;
        /// <summary>The player's maximum HP.</summary>
        public int MaxHp;
        /// <summary>Card ids; a trailing + marks an upgrade, and @ an enchantment, as in SLICE@SHARP:2+.</summary>
        public List<string> Deck = new List<string>();
        /// <summary>Relic ids.</summary>
        public List<string> Relics = new List<string>();
        /// <summary>Potion ids, such as FIRE_POTION.</summary>
        public List<string> Potions = new List<string>();
    }

    /// <summary>A legal action.</summary>
    public sealed class Move : IJsonObject
    {
        /// <summary>Ending the turn.</summary>
        public static readonly Move EndTurn = new Move(-1, -1);

        /// <summary>A place in <see cref="State.Hand"/>; -1 for <see cref="EndTurn"/> and for a potion.</summary>
        public readonly int Card;
        /// <summary>A place in <see cref="State.Enemies"/>, or -1.</summary>
        public readonly int Target;
        /// <summary>A place in <see cref="State.Potions"/>; -1 unless a potion is used.</summary>
        public readonly int Potion;

        /// <summary>Playing a card, at a target if it takes one.</summary>
        public Move(int card, int target = -1) : this(card, target, -1) { }

        Move(int card, int target, int potion)
        {
            Card = card;
            Target = target;
            Potion = potion;
        }

        /// <summary>Using a potion, at a target if it takes one. Only a model that has potion moves
        /// ever chooses it.</summary>
        /// <exception cref="ArgumentOutOfRangeException">When <paramref name="potion"/> is negative.</exception>
        public static Move UsePotion(int potion, int target = -1) =>
            potion < 0 ? throw new ArgumentOutOfRangeException(nameof(potion)) : new Move(-1, target, potion);

        Dictionary<string, object?> IJsonObject.Fields() => Potion >= 0
            ? new Dictionary<string, object?> { { "type", "use_potion" }, { "potion_idx", Potion }, { "target_idx", Target } }
            : Card < 0
            ? new Dictionary<string, object?> { { "type", "end_turn" } }
            : new Dictionary<string, object?> { { "type", "play" }, { "card_idx", Card }, { "target_idx", Target } };
    }

    /// <summary>A card that a prompt offers.</summary>
    public sealed class Option : IJsonObject
    {
        /// <summary>The card's id.</summary>
        public string Id = Json.Required;
        /// <summary>Its place in <see cref="State.Hand"/>, if it is there.</summary>
        public int? HandIndex;

        Dictionary<string, object?> IJsonObject.Fields() =>
            new Dictionary<string, object?> { { "id", Id }, { "hand_idx", HandIndex } };
    }

    /// <summary>Why cards are being chosen.</summary>
    public enum Purpose
    {
        /// <summary>To discard them from the hand.</summary>
        Discard,
        /// <summary>To add one to the deck, outside a fight.</summary>
        Reward,
        /// <summary>Anything else.</summary>
        Other,
    }

    /// <summary>How a fight ended.</summary>
    public enum Outcome
    {
        /// <summary>The player won.</summary>
        Win,
        /// <summary>The player died.</summary>
        Loss,
        /// <summary>Something went wrong in the game. The fight is not trained on.</summary>
        Aborted,
    }

    /// <summary>The actor refused a message, and says which field was wrong. The fight goes on.</summary>
    public sealed class RefusedException : Exception
    {
        internal RefusedException(string message) : base(message) { }
    }

    /// <summary>The actor is gone, and the fight with it. The next
    /// <see cref="Client.NextFight"/> reconnects.</summary>
    public sealed class DisconnectedException : Exception
    {
        internal DisconnectedException(string message, Exception cause) : base(message, cause) { }
    }
}
