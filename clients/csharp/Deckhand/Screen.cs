#nullable enable
using System.Collections.Generic;
using System.Text.RegularExpressions;

namespace Deckhand
{
    /// <summary>One choice between fights. Picking several cards is a series of screens.</summary>
    public sealed class Screen
    {
        /// <summary>What is being chosen.</summary>
        public ScreenKind Kind;
        /// <summary>The event or Ancient; the potion that has no slot; or the enchantment that a card is picked for.</summary>
        public string? Subject;
        /// <summary>Where the run stands.</summary>
        public RunState Run = new RunState();
        /// <summary>Only what can be taken and paid for, and nothing that kills unless all does.</summary>
        public List<RunOption> Options = new List<RunOption>();

        /// <summary>TakeCard is sent as take_card.</summary>
        internal static string Spell(System.Enum kind) => Regex.Replace(kind.ToString(), "(?<=.)[A-Z]", "_$0").ToLowerInvariant();
    }

    /// <summary>What a <see cref="Screen"/> is for.</summary>
    public enum ScreenKind
    {
        /// <summary>The next room.</summary>
        Map,
        /// <summary>New cards, alone or in bundles.</summary>
        CardReward,
        /// <summary>A potion is offered, and every slot is full.</summary>
        Potion,
        /// <summary>A rest site.</summary>
        Rest,
        /// <summary>One purchase, or leaving.</summary>
        Shop,
        /// <summary>A page of an event.</summary>
        Event,
        /// <summary>An Ancient's relics.</summary>
        Ancient,
        /// <summary>A card of the deck.</summary>
        Deck,
    }

    /// <summary>One thing that can be chosen on a <see cref="Screen"/>.</summary>
    public sealed class RunOption : IJsonObject
    {
        /// <summary>What choosing it does.</summary>
        public OptionKind Kind;
        /// <summary>See <see cref="OptionKind"/>.</summary>
        public string? Id;
        /// <summary>In gold.</summary>
        public int Price;
        /// <summary>The cards of a bundle, or the card that an event's option names.</summary>
        public List<string> Cards = new List<string>();
        /// <summary>Where <see cref="OptionKind.Travel"/> leads.</summary>
        public Place? Node;
        /// <summary>The relic or potion that an event's option takes or shows, beside its id.</summary>
        public string? Item;

        /// <summary>A step on the map.</summary>
        public static RunOption Travel(MapNode node) =>
            new RunOption { Kind = OptionKind.Travel, Id = Screen.Spell(node.Kind), Node = node.At };

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "kind", Screen.Spell(Kind) }, { "id", Id }, { "price", Price }, { "cards", Cards }, { "node", Node }, { "item", Item },
        };
    }

    /// <summary>What a <see cref="RunOption"/> does, and what its id is.</summary>
    public enum OptionKind
    {
        /// <summary>Takes nothing, stops picking or leaves. It has no id.</summary>
        Skip,
        /// <summary>See <see cref="RunOption.Travel"/>.</summary>
        Travel,
        /// <summary>Gains or buys the card.</summary>
        TakeCard,
        /// <summary>Gains all of its cards. It has no id.</summary>
        TakeBundle,
        /// <summary>Gains or buys the relic.</summary>
        TakeRelic,
        /// <summary>Buys the potion.</summary>
        TakePotion,
        /// <summary>Throws away the held potion, for the screen's subject.</summary>
        DiscardPotion,
        /// <summary>Pays a shop to remove a card, which the next screen picks. It has no id.</summary>
        BuyRemoval,
        /// <summary>An action of a rest site, such as HEAL or SMITH.</summary>
        Rest,
        /// <summary>An event's option, by the last part of its text key, such as GRAB_SWORD.</summary>
        Act,
        /// <summary>Removes the card from the deck.</summary>
        RemoveCard,
        /// <summary>Upgrades the card.</summary>
        UpgradeCard,
        /// <summary>Turns the card into another.</summary>
        TransformCard,
        /// <summary>Gives the card the screen's subject.</summary>
        EnchantCard,
        /// <summary>Adds a copy of the card.</summary>
        CopyCard,
    }
}
