#nullable enable
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Net.Sockets;
using System.Text;
using System.Threading;
using Fields = System.Collections.Generic.Dictionary<string, object?>;

namespace Deckhand
{
    /// <summary>One game's connection to an actor. Calls block, so make them from one thread, and
    /// not the game's main one.</summary>
    public sealed class Client : IDisposable
    {
        const int Protocol = 1;
        const int MaxLineLength = 1 << 20;

        /// <summary>How long to wait for the answer to a decision, a choice or a screen.</summary>
        public TimeSpan Timeout = TimeSpan.FromSeconds(20);
        /// <summary>Told of each failure to connect.</summary>
        public Action<string> Log = _ => { };

        readonly string host, name;
        readonly int port;
        TcpClient? socket;
        StreamReader? reader;
        int lastId;
        bool isFighting;

        /// <summary>Connects at the first <see cref="NextFight"/>.</summary>
        public Client(string name, string host = "127.0.0.1", int port = 9999)
        {
            this.name = name;
            this.host = host;
            this.port = port;
        }

        /// <summary>Waits for the actor to ask for a fight, connecting and reconnecting for as long
        /// as it takes. A fight that was not finished is reported as aborted.</summary>
        /// <exception cref="OperationCanceledException">When <paramref name="cancel"/> fires.</exception>
        public Setup NextFight(CancellationToken cancel = default(CancellationToken))
        {
            for (var failures = 0; ; failures++)
            {
                cancel.ThrowIfCancellationRequested();
                try
                {
                    using (cancel.Register(() => socket?.Close())) return AwaitReset();
                }
                catch (DisconnectedException error)
                {
                    Log(error.Message + "; reconnecting");
                    cancel.WaitHandle.WaitOne(100 << Math.Min(failures, 5));
                }
            }
        }

        /// <summary>Returns one of <paramref name="legal"/>.</summary>
        /// <exception cref="RefusedException"/><exception cref="DisconnectedException"/>
        public Move Decide(State state, IList<Move> legal) => Guard(() =>
        {
            var reply = Ask(new Fields { { "type", "decision" }, { "state", state }, { "legal_actions", legal } });
            if (Equals(reply["type"], "use_potion"))
            {
                return legal.First(move => move.Potion == Whole(reply["potion_idx"]) && move.Target == Whole(reply["target_idx"]));
            }
            return Equals(reply["type"], "end_turn")
                ? legal.First(move => move.Card < 0 && move.Potion < 0)
                : legal.First(move => move.Card == Whole(reply["card_idx"]) && move.Target == Whole(reply["target_idx"]));
        });

        /// <summary>Returns places in <paramref name="options"/>, in the order picked. For a reward,
        /// call it between <see cref="NextFight"/> and the first decision, or before <see cref="Finish"/>.</summary>
        /// <exception cref="RefusedException"/><exception cref="DisconnectedException"/>
        public List<int> Choose(Purpose purpose, State state, IList<Option> options, int min, int max) => Guard(() =>
        {
            var reply = Ask(new Fields
            {
                { "type", "choice" }, { "purpose", purpose.ToString().ToLowerInvariant() }, { "state", state },
                { "options", options }, { "min_select", min }, { "max_select", max },
            });
            return As<List<object?>>(reply["indices"]).Select(Whole).ToList();
        });

        /// <summary>Returns a place in the screen's options. Call it between <see cref="NextFight"/> and
        /// the first decision, as often as the run needs.</summary>
        /// <exception cref="RefusedException"/><exception cref="DisconnectedException"/>
        public int Choose(Screen screen) => Guard(() =>
        {
            var reply = Ask(new Fields
            {
                { "type", "screen" }, { "kind", Screen.Spell(screen.Kind) }, { "subject", screen.Subject },
                { "run", screen.Run }, { "options", screen.Options },
            });
            return Whole(As<List<object?>>(reply["indices"]).Single());
        });

        /// <summary>Reports the end of a run, on this floor. After its last fight, call
        /// <see cref="Finish"/> and <see cref="NextFight"/> first.</summary>
        /// <exception cref="RefusedException"/><exception cref="DisconnectedException"/>
        public void EndRun(bool won, int floor) => Guard(() => Ask(new Fields { { "type", "run_over" }, { "won", won }, { "floor", floor } }));

        /// <summary>Reports the end of the fight. The state may be null unless it was won.</summary>
        /// <exception cref="DisconnectedException"/>
        public void Finish(Outcome outcome, State? state) => Guard(() =>
        {
            Send(new Fields { { "type", "result" }, { "outcome", outcome.ToString().ToLowerInvariant() }, { "state", state } });
            return isFighting = false;
        });

        /// <summary>Hangs up. A fight in progress is aborted.</summary>
        public void Dispose()
        {
            socket?.Close();
            socket = null;
            isFighting = false;
        }

        Setup AwaitReset() => Guard(() =>
        {
            if (socket == null) Connect();
            if (isFighting) Finish(Outcome.Aborted, null);
            // No limit: an actor holds its games back while the learner is away.
            Connected(socket).ReceiveTimeout = 0;
            // If the last result is refused, the actor still counts that fight as open.
            isFighting = true;
            var reset = Receive();
            reset.TryGetValue("potions", out var potions);
            return new Setup
            {
                Seed = (long)As<double>(reset["seed"]),
                Stage = Whole(reset["stage"]),
                Encounter = As<string>(reset["encounter"]),
                Ascension = Whole(reset["ascension"]),
                Hp = Whole(reset["hp"]),
                MaxHp = Whole(reset["max_hp"]),
                Deck = As<List<object?>>(reset["deck"]).Select(As<string>).ToList(),
                Relics = As<List<object?>>(reset["relics"]).Select(As<string>).ToList(),
                Potions = As<List<object?>>(potions ?? new List<object?>()).Select(As<string>).ToList(),
            };
        });

        void Connect()
        {
            socket = new TcpClient(host, port) { NoDelay = true, SendTimeout = (int)Timeout.TotalMilliseconds };
            socket.Client.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            reader = new StreamReader(socket.GetStream(), Encoding.UTF8);
            Send(new Fields { { "type", "hello" }, { "protocol", Protocol }, { "game", "sts2" }, { "name", name } });
        }

        Fields Ask(Fields question)
        {
            question["id"] = ++lastId;
            Send(question);
            Connected(socket).ReceiveTimeout = (int)Timeout.TotalMilliseconds;
            var reply = Receive();
            if (Whole(reply["id"]) != lastId) throw new IOException("it answered another question");
            return reply;
        }

        void Send(Fields message)
        {
            var line = Encoding.UTF8.GetBytes(Json.Write(message) + "\n");
            Connected(socket).GetStream().Write(line, 0, line.Length);
        }

        Fields Receive()
        {
            var line = new StringBuilder();
            for (int next; (next = Connected(reader).Read()) != '\n'; line.Append((char)next))
            {
                if (next < 0) throw new IOException("it closed the connection");
                if (line.Length > MaxLineLength) throw new IOException("a line is over 1 MiB");
            }
            var message = As<Fields>(Json.Read(line.ToString()));
            if (Equals(message["type"], "error")) throw new RefusedException(As<string>(message["message"]));
            return message;
        }

        static T Connected<T>(T? part) where T : class => part ?? throw new IOException("not connected");

        static T As<T>(object? value) => value is T typed ? typed : throw new IOException("a field has the wrong type");

        static int Whole(object? number) => (int)As<double>(number);

        /// <summary>Any failure but a refusal leaves the stream in an unknown place, so it is closed.</summary>
        T Guard<T>(Func<T> exchange)
        {
            try
            {
                return exchange();
            }
            catch (Exception error) when (!(error is RefusedException || error is DisconnectedException))
            {
                Dispose();
                throw new DisconnectedException($"no actor at {host}:{port} ({error.Message})", error);
            }
        }
    }
}
