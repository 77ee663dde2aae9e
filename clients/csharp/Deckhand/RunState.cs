#nullable enable
using System.Collections.Generic;

namespace Deckhand
{
    /// <summary>What the player knows of the run.</summary>
    public sealed class RunState : IJsonObject
    {
        /// <summary>From 0 to 10.</summary>
        public int Ascension;
        /// <summary>From 1 to 3.</summary>
        public int Act = 1;
        /// <summary>That of the room that the player is in, or has just left. Neow's is 1.</summary>
        public int Floor = 1;
        /// <summary>Current HP.</summary>
        public int Hp;
        /// <summary>Maximum HP.</summary>
        public int MaxHp;
        /// <summary>The gold held.</summary>
        public int Gold;
        /// <summary>Card ids; a trailing + marks an upgrade, and @ an enchantment, as in SLICE@SHARP:2+.</summary>
        public List<string> Deck = new List<string>();
        /// <summary>The relics held.</summary>
        public List<Relic> Relics = new List<Relic>();
        /// <summary>Potion ids, without empty slots.</summary>
        public List<string> Potions = new List<string>();
        /// <summary>Full and empty.</summary>
        public int PotionSlots = 3;
        /// <summary>The encounter that ends the act, such as VANTOM_BOSS.</summary>
        public string? Boss;
        /// <summary>The act's nodes. Send them with every screen.</summary>
        public List<MapNode> Map = new List<MapNode>();
        /// <summary>The node of <see cref="Floor"/>; null at the Ancient.</summary>
        public Place? Position;

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "ascension", Ascension }, { "act", Act }, { "floor", Floor }, { "hp", Hp }, { "max_hp", MaxHp }, { "gold", Gold },
            { "deck", Deck }, { "relics", Relics }, { "potions", Potions }, { "potion_slots", PotionSlots },
            { "boss", Boss }, { "map", Map }, { "position", Position },
        };
    }

    /// <summary>Where a node is.</summary>
    public sealed class Place : IJsonObject
    {
        /// <summary>The Ancient's is 0.</summary>
        public int Row;
        /// <summary>From the left.</summary>
        public int Col;

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?> { { "row", Row }, { "col", Col } };
    }

    /// <summary>A node of an act's map.</summary>
    public sealed class MapNode : IJsonObject
    {
        /// <summary>Where it is.</summary>
        public Place At = new Place();
        /// <summary>What the map shows there.</summary>
        public NodeKind Kind;
        /// <summary>The columns of the next row that it leads to.</summary>
        public List<int> Next = new List<int>();

        Dictionary<string, object?> IJsonObject.Fields() =>
            new Dictionary<string, object?> { { "at", At }, { "kind", Screen.Spell(Kind) }, { "next", Next } };
    }

    /// <summary>The symbol of a node.</summary>
    public enum NodeKind
    {
        /// <summary>The act's first room.</summary>
        Ancient,
        /// <summary>An ordinary fight.</summary>
        Monster,
        /// <summary>An elite.</summary>
        Elite,
        /// <summary>The act's last room.</summary>
        Boss,
        /// <summary>A rest site.</summary>
        Rest,
        /// <summary>The merchant.</summary>
        Shop,
        /// <summary>A chest.</summary>
        Treasure,
        /// <summary>A question mark.</summary>
        Unknown,
    }
}
