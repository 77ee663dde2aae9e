#nullable enable
using System.Collections.Generic;
using System.Linq;

namespace Deckhand
{
    /// <summary>What the player can see of a fight.</summary>
    public sealed class State : IJsonObject
    {
        /// <summary>The first turn is 1.</summary>
        public int Turn;
        /// <summary>The player.</summary>
        public Player Player = new Player();
        /// <summary>In the order that moves refer to.</summary>
        public List<Card> Hand = new List<Card>();
        /// <summary>Living enemies only, in the order that moves refer to.</summary>
        public List<Enemy> Enemies = new List<Enemy>();
        /// <summary>Card ids, in any order. A trailing + marks an upgraded card.</summary>
        public List<string> DrawPile = new List<string>();
        /// <summary>Card ids, in any order. A trailing + marks an upgraded card.</summary>
        public List<string> DiscardPile = new List<string>();
        /// <summary>Card ids, in any order. A trailing + marks an upgraded card.</summary>
        public List<string> ExhaustPile = new List<string>();
        /// <summary>Only needed if the pile's contents are unknown.</summary>
        public int? DrawSize;
        /// <summary>Only needed if the pile's contents are unknown.</summary>
        public int? DiscardSize;
        /// <summary>Only needed if the pile's contents are unknown.</summary>
        public int? ExhaustSize;
        /// <summary>The relics held.</summary>
        public List<Relic> Relics = new List<Relic>();
        /// <summary>Potion ids, without empty slots, in the order that moves refer to. At most 10.</summary>
        public List<string> Potions = new List<string>();

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "turn", Turn },
            { "player", Player },
            { "hand", Hand },
            { "enemies", Enemies },
            { "draw_pile", DrawPile },
            { "discard_pile", DiscardPile },
            { "exhaust_pile", ExhaustPile },
            { "draw_size", DrawSize },
            { "discard_size", DiscardSize },
            { "exhaust_size", ExhaustSize },
            { "relics", Relics },
            { "potions", Potions?.Select(id => new Dictionary<string, object?> { { "id", id } }) },
        };
    }

    /// <summary>The player.</summary>
    public sealed class Player : IJsonObject
    {
        /// <summary>Current HP.</summary>
        public int Hp;
        /// <summary>Maximum HP.</summary>
        public int MaxHp;
        /// <summary>Current block.</summary>
        public int Block;
        /// <summary>Energy left.</summary>
        public int Energy;
        /// <summary>Energy at the start of a turn.</summary>
        public int MaxEnergy;
        /// <summary>Stacks of Strength.</summary>
        public int Strength;
        /// <summary>Stacks of Dexterity.</summary>
        public int Dexterity;
        /// <summary>Stacks of Vulnerable.</summary>
        public int Vulnerable;
        /// <summary>Stacks of Weak.</summary>
        public int Weak;
        /// <summary>Stacks of Frail.</summary>
        public int Frail;
        /// <summary>Stacks of Intangible.</summary>
        public int Intangible;
        /// <summary>Stacks of Thorns.</summary>
        public int Thorns;
        /// <summary>Attacks finished this turn.</summary>
        public int AttacksPlayed;
        /// <summary>Skills finished this turn.</summary>
        public int SkillsPlayed;
        /// <summary>Powers finished this turn.</summary>
        public int PowersPlayed;
        /// <summary>Only the powers that have no field above.</summary>
        public List<Power> Powers = new List<Power>();

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "hp", Hp },
            { "max_hp", MaxHp },
            { "block", Block },
            { "energy", Energy },
            { "max_energy", MaxEnergy },
            { "strength", Strength },
            { "dexterity", Dexterity },
            { "vulnerable", Vulnerable },
            { "weak", Weak },
            { "frail", Frail },
            { "intangible", Intangible },
            { "thorns", Thorns },
            { "attacks_played", AttacksPlayed },
            { "skills_played", SkillsPlayed },
            { "powers_played", PowersPlayed },
            { "powers", Powers },
        };
    }

    /// <summary>A card in hand.</summary>
    public sealed class Card : IJsonObject
    {
        /// <summary>Such as STRIKE_SILENT, without the CARD. prefix.</summary>
        public string Id = Json.Required;
        /// <summary>What it costs now: 0 for an X cost, -1 if unplayable.</summary>
        public int Cost;
        /// <summary>It is upgraded.</summary>
        public bool Upgraded;
        /// <summary>It is an Attack.</summary>
        public bool IsAttack;
        /// <summary>It is a Skill.</summary>
        public bool IsSkill;
        /// <summary>It is a Power.</summary>
        public bool IsPower;
        /// <summary>It costs X.</summary>
        public bool XCost;
        /// <summary>It has the Exhaust keyword.</summary>
        public bool Exhaust;
        /// <summary>It has the Ethereal keyword.</summary>
        public bool Ethereal;
        /// <summary>It has the Innate keyword.</summary>
        public bool Innate;
        /// <summary>It has the Retain keyword.</summary>
        public bool Retain;
        /// <summary>It has the Sly keyword.</summary>
        public bool Sly;

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "id", Id },
            { "cost", Cost },
            { "upgraded", Upgraded },
            { "is_attack", IsAttack },
            { "is_skill", IsSkill },
            { "is_power", IsPower },
            { "x_cost", XCost },
            { "exhaust", Exhaust },
            { "ethereal", Ethereal },
            { "innate", Innate },
            { "retain", Retain },
            { "sly", Sly },
        };
    }

    /// <summary>A living enemy.</summary>
    public sealed class Enemy : IJsonObject
    {
        /// <summary>Such as NIBBIT.</summary>
        public string Id = Json.Required;
        /// <summary>Current HP.</summary>
        public int Hp;
        /// <summary>Maximum HP.</summary>
        public int MaxHp;
        /// <summary>Current block.</summary>
        public int Block;
        /// <summary>Damage of one hit, as the intent shows it.</summary>
        public int IntentDamage;
        /// <summary>Leave at 1 if it does not attack.</summary>
        public int IntentHits = 1;
        /// <summary>One of its intents is to attack.</summary>
        public bool IntendsAttack;
        /// <summary>One of its intents is to buff.</summary>
        public bool IntendsBuff;
        /// <summary>One of its intents is to debuff.</summary>
        public bool IntendsDebuff;
        /// <summary>One of its intents is to block.</summary>
        public bool IntendsBlock;
        /// <summary>Stacks of Vulnerable.</summary>
        public int Vulnerable;
        /// <summary>Stacks of Weak.</summary>
        public int Weak;
        /// <summary>Stacks of Poison.</summary>
        public int Poison;
        /// <summary>Stacks of Strength.</summary>
        public int Strength;
        /// <summary>Stacks of Artifact.</summary>
        public int Artifact;
        /// <summary>Stacks of Intangible.</summary>
        public int Intangible;
        /// <summary>Stacks of Thorns.</summary>
        public int Thorns;
        /// <summary>Stacks of Ritual.</summary>
        public int Ritual;
        /// <summary>Only the powers that have no field above.</summary>
        public List<Power> Powers = new List<Power>();

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "id", Id },
            { "hp", Hp },
            { "max_hp", MaxHp },
            { "block", Block },
            { "intent_damage", IntentDamage },
            { "intent_hits", IntentHits },
            { "intends_attack", IntendsAttack },
            { "intends_buff", IntendsBuff },
            { "intends_debuff", IntendsDebuff },
            { "intends_block", IntendsBlock },
            { "vulnerable", Vulnerable },
            { "weak", Weak },
            { "poison", Poison },
            { "strength", Strength },
            { "artifact", Artifact },
            { "intangible", Intangible },
            { "thorns", Thorns },
            { "ritual", Ritual },
            { "powers", Powers },
        };
    }

    /// <summary>A buff or debuff.</summary>
    public sealed class Power : IJsonObject
    {
        /// <summary>Such as PLATING, without the _POWER suffix.</summary>
        public string Id = Json.Required;
        /// <summary>Its stacks.</summary>
        public int Amount;

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "id", Id },
            { "amount", Amount },
        };
    }

    /// <summary>A relic.</summary>
    public sealed class Relic : IJsonObject
    {
        /// <summary>Such as PEN_NIB.</summary>
        public string Id = Json.Required;
        /// <summary>The number on its icon, or 0.</summary>
        public int Counter;
        /// <summary>Leave false to match the simulator.</summary>
        public bool Active;

        Dictionary<string, object?> IJsonObject.Fields() => new Dictionary<string, object?>
        {
            { "id", Id },
            { "counter", Counter },
            { "active", Active },
        };
    }
}
