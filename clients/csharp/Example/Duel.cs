using System;
using System.Collections.Generic;
using System.Linq;

namespace Deckhand.Example
{
    /// <summary>A tiny game: three cards a turn against a dummy that hits harder and harder.</summary>
    sealed class Duel
    {
        static readonly string[] Cards = { "JAB", "GUARD", "DUD" };

        readonly Client client;
        readonly Random dice;
        readonly State state = new State();
        readonly Enemy dummy = new Enemy { Id = "STRAW_DUMMY", Hp = 30, MaxHp = 30, IntendsAttack = true };

        public Duel(Client client, Setup setup)
        {
            this.client = client;
            dice = new Random(setup.Seed.GetHashCode());
            state.Player = new Player { Hp = setup.Hp, MaxHp = setup.MaxHp, MaxEnergy = 2 };
            state.Enemies.Add(dummy);
            state.Potions = setup.Potions.DefaultIfEmpty("FIRE_POTION").ToList();
        }

        /// <summary>Arguments: the actor's host and port, and then `runs` to play a <see cref="Climb"/>.</summary>
        static void Main(string[] args)
        {
            using (var client = args.Length >= 2 ? new Client("duel", args[0], int.Parse(args[1])) : new Client("duel"))
            {
                client.Log = Console.Error.WriteLine;
                while (true)
                {
                    try
                    {
                        if (args.Contains("runs")) Climb.Forever(client);
                        else new Duel(client, client.NextFight()).Play();
                    }
                    catch (DisconnectedException error)
                    {
                        Console.Error.WriteLine(error.Message + "; reconnecting");
                    }
                }
            }
        }

        /// <summary>Returns the HP left.</summary>
        public int Play()
        {
            while (state.Player.Hp > 0 && dummy.Hp > 0) Turn();
            if (dummy.Hp <= 0)
            {
                state.Enemies.Clear();
                var prize = client.Choose(Purpose.Reward, state, Cards.Select(id => new Option { Id = id }).ToList(), 0, 1);
                Console.WriteLine($"Won with {state.Player.Hp} HP, and took {prize.Select(at => Cards[at]).FirstOrDefault() ?? "nothing"}");
            }
            client.Finish(dummy.Hp <= 0 ? Outcome.Win : Outcome.Loss, state);
            return state.Player.Hp;
        }

        void Turn()
        {
            var player = state.Player;
            dummy.IntentDamage = 2 * ++state.Turn + 3;
            player.Energy = player.MaxEnergy;
            player.Block = 0;
            state.Hand = Enumerable.Range(0, 4).Select(_ => Cards[dice.Next(Cards.Length)])
                .Select(id => new Card { Id = id, Cost = 1, IsAttack = id == "JAB", IsSkill = id == "GUARD" }).ToList();
            var options = state.Hand.Select((card, at) => new Option { Id = card.Id, HandIndex = at }).ToList();
            state.Hand.RemoveAt(client.Choose(Purpose.Discard, state, options, 1, 1)[0]);

            for (Move move; dummy.Hp > 0 && (move = client.Decide(state, Legal())) != Move.EndTurn;)
            {
                if (move.Potion >= 0)
                {
                    state.Potions.RemoveAt(move.Potion);
                    dummy.Hp -= 10;
                    continue;
                }
                var card = state.Hand[move.Card];
                state.Hand.RemoveAt(move.Card);
                player.Energy -= card.Cost;
                if (card.IsAttack) dummy.Hp -= 6;
                if (card.IsSkill) player.Block += 5;
            }
            if (dummy.Hp > 0) player.Hp -= Math.Max(0, dummy.IntentDamage - player.Block);
        }

        List<Move> Legal()
        {
            var plays = state.Hand.Select((card, at) => new Move(at, card.IsAttack ? 0 : -1));
            // In this game every potion is thrown at the dummy.
            var throws = state.Potions.Select((_, at) => Move.UsePotion(at, 0));
            return plays.Where(play => state.Hand[play.Card].Cost <= state.Player.Energy).Concat(throws).Concat(new[] { Move.EndTurn }).ToList();
        }
    }
}
