using System;
using System.Linq;

namespace Deckhand.Example
{
    /// <summary>A tiny run: three rows, each with a duel on the left and a rest site on the right.</summary>
    sealed class Climb
    {
        const int Rows = 3;

        readonly Client client;
        readonly RunState run = new RunState { Hp = 50, MaxHp = 70, Gold = 99, Deck = { "STRIKE_SILENT", "DEFEND_SILENT", "SURVIVOR" } };

        Climb(Client client)
        {
            this.client = client;
            for (var row = 1; row <= Rows; row++)
            {
                run.Map.Add(new MapNode { At = new Place { Row = row, Col = 0 }, Kind = NodeKind.Monster, Next = { 0, 1 } });
                run.Map.Add(new MapNode { At = new Place { Row = row, Col = 1 }, Kind = NodeKind.Rest, Next = { 0, 1 } });
            }
        }

        /// <summary>A game with runs of its own still waits to be asked for each fight.</summary>
        public static void Forever(Client client)
        {
            client.NextFight();
            while (true) new Climb(client).Play();
        }

        void Play()
        {
            for (var row = 1; row <= Rows && run.Hp > 0; row++)
            {
                var nodes = run.Map.Where(each => each.At.Row == row).ToList();
                var node = nodes[client.Choose(new Screen { Kind = ScreenKind.Map, Run = run, Options = nodes.Select(RunOption.Travel).ToList() })];
                run.Position = node.At;
                run.Floor++;
                if (node.Kind == NodeKind.Rest) Rest();
                else Fight();
            }
            client.EndRun(run.Hp > 0, run.Floor);
        }

        void Fight()
        {
            run.Hp = new Duel(client, new Setup { Seed = run.Floor, Hp = run.Hp, MaxHp = run.MaxHp }).Play();
            client.NextFight();
        }

        void Rest()
        {
            if (Ask(ScreenKind.Rest, OptionKind.Rest, "HEAL", "SMITH") == "HEAL")
            {
                run.Hp = Math.Min(run.MaxHp, run.Hp + 21);
                return;
            }
            var card = Ask(ScreenKind.Deck, OptionKind.UpgradeCard, run.Deck.Where(id => !id.EndsWith('+')).ToArray());
            run.Deck[run.Deck.IndexOf(card)] += "+";
        }

        string Ask(ScreenKind screen, OptionKind kind, params string[] ids)
        {
            var options = ids.Select(id => new RunOption { Kind = kind, Id = id }).ToList();
            return ids[client.Choose(new Screen { Kind = screen, Run = run, Options = options })];
        }
    }
}
