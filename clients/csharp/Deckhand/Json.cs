#nullable enable
using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Text.RegularExpressions;

namespace Deckhand
{
    internal interface IJsonObject
    {
        Dictionary<string, object?> Fields();
    }

    /// <summary>As much JSON as the protocol needs, so that a mod has no package to ship.</summary>
    internal sealed class Json
    {
        /// <summary>A field that the caller must set. If it is left, it is sent as null and the actor
        /// names it, where an empty string would be trained on.</summary>
        public const string Required = null!;

        const int MaxDepth = 32;
        static readonly Regex Token = new Regex(@"\G\s*(""(?:[^""\\]|\\.)*""|[\[\]{}:,]|[^\s\[\]{}:,""]+)");
        static readonly Regex Escaped = new Regex(@"[^ !#-\[\]-~]");

        readonly string text;
        int position;

        Json(string text) { this.text = text; }

        public static string Write(object? value)
        {
            if (value == null) return "null";
            if (value is bool) return (bool)value ? "true" : "false";
            if (value is string) return "\"" + Escaped.Replace((string)value, m => "\\u" + ((int)m.Value[0]).ToString("x4")) + "\"";
            if (value is IJsonObject) return Write(((IJsonObject)value).Fields());
            var fields = value as Dictionary<string, object?>;
            if (fields != null) return "{" + string.Join(",", fields.Select(f => Write(f.Key) + ":" + Write(f.Value))) + "}";
            var items = value as IEnumerable;
            if (items != null) return "[" + string.Join(",", items.Cast<object?>().Select(Write)) + "]";
            // Some locales have a minus sign of their own.
            return string.Format(CultureInfo.InvariantCulture, "{0}", value);
        }

        /// <summary>Objects become dictionaries, arrays lists, and numbers doubles.</summary>
        public static object? Read(string text)
        {
            var reader = new Json(text);
            return reader.Value(reader.Next(), 0);
        }

        string Next()
        {
            var match = Token.Match(text, position);
            if (!match.Success) throw new FormatException("the JSON ends early");
            position += match.Length;
            return match.Groups[1].Value;
        }

        object? Value(string token, int depth)
        {
            if (depth > MaxDepth) throw new FormatException("the JSON is nested too deeply");
            switch (token)
            {
                case "null": return null;
                case "true": return true;
                case "false": return false;
                case "[": return Entries("]").Select(first => Value(first, depth + 1)).ToList();
                case "{":
                    var fields = new Dictionary<string, object?>();
                    foreach (var key in Entries("}"))
                    {
                        if (key[0] != '"' || Next() != ":") throw new FormatException("expected a key");
                        fields[Text(key)] = Value(Next(), depth + 1);
                    }
                    return fields;
            }
            if (token[0] != '"') return double.Parse(token, NumberStyles.Float, CultureInfo.InvariantCulture);
            return Text(token);
        }

        // JSON's escapes are a subset of those of regular expressions.
        static string Text(string token) => Regex.Unescape(token.Substring(1, token.Length - 2));

        /// <summary>Yields each entry's first token; the caller reads the rest.</summary>
        IEnumerable<string> Entries(string closer)
        {
            for (var token = Next(); token != closer; token = Next())
            {
                if (token != ",") yield return token;
            }
        }
    }
}
