using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>What a call has to give to placeholders.</summary>
internal readonly record struct CallValues(object?[] Arguments, IServiceProvider Services);

/// <summary>Gives a declared value for one call. What it returns may be shared between calls, and must not be changed.</summary>
internal delegate BsonValue Template(CallValues values);

/// <summary>Compiles declared JSON: names become stored names, constants become BSON, and each placeholder a function.</summary>
/// <param name="paths">Resolves field names.</param>
/// <param name="mapping">Stores the arguments that no member's codec fits.</param>
/// <param name="sourceOf">Finds the value of a placeholder.</param>
internal sealed class JsonTemplate(StoredPaths paths, MappingModel mapping, Func<JsonPlaceholder, PlaceholderSource> sourceOf)
{
    /// <exception cref="JsonException">A name, a constant or a placeholder is wrong.</exception>
    public Template Compile(JsonNode node)
    {
        var template = node switch
        {
            JsonScalar scalar => Constant(ParseValue(scalar.Source, node)),
            JsonObject when ExtendedJson.IsValue(node) => Constant(ParseValue(ToStrictJson(node), node)),
            JsonObject document => CompileDocument(document),
            JsonArray => CompileArray(node),
            JsonText text => CompileText(text),
            _ => new PlaceholderValue(sourceOf((JsonPlaceholder)node), CodecOf(node), mapping).For(node.Role),
        };

        // Only text and constants need the other form of an id added here: a placeholder has seen to that.
        if (node is not JsonPlaceholder && node.Role == ValueRole.Equality && CodecOf(node)?.Leaf is { IsTextOrObjectId: true } ids)
        {
            var single = template;
            template = values => single(values) is var id && IdFilters.Twin(id, ids) is not null ? IdFilters.EqualTo(id, ids) : id;
        }

        return node.SelfAndBelow().Any(part => part is JsonPlaceholder) ? template : Constant(template(default));
    }

    private static Template Constant(BsonValue value) => _ => value;

    private static BsonValue ParseValue(string json, JsonNode node)
    {
        try
        {
            return BsonSerializer.Deserialize<BsonDocument>($"{{ v: {json} }}")["v"];
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException or InvalidCastException or BsonException)
        {
            throw new JsonException($"{json} is not a valid value. Correct it", node.Position);
        }
    }

    private static string ToStrictJson(JsonNode node) => node switch
    {
        JsonObject document => $"{{{string.Join(", ", document.Members.Select(member => $"{new BsonString(member.Key).ToJson()}: {ToStrictJson(member.Value)}"))}}}",
        JsonScalar scalar => scalar.Source,
        _ => (node as JsonText)?.Constant is { } text ? new BsonString(text).ToJson() : "?",
    };

    private Codec? CodecOf(JsonNode node) => node.Field is null ? null : paths.Resolve(node.Field, node.Position).Codec;

    private Template CompileDocument(JsonObject document)
    {
        var members = document.Members.Select(member => (Name: StoredKey(member), member.Position, Value: Compile(member.Value))).ToArray();
        if (members.GroupBy(member => member.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new JsonException($"the field '{twice.Key}' is named twice. Put both conditions under one name, or use $and", twice.Last().Position);
        }

        var ids = document.Members.Select(member => member.Key is "$eq" or "$ne" ? CodecOf(member.Value) : null).FirstOrDefault(codec => codec is not null);
        var widens = document.Role != ValueRole.Expression && ids is { IsTextOrObjectId: true };
        return values =>
        {
            var bound = new BsonDocument();
            foreach (var (name, _, value) in members)
            {
                bound.Add(name, value(values));
            }

            return widens ? IdFilters.Widen(new(ElementNames.Id, bound), ids)[0] : bound;
        };
    }

    private string StoredKey(JsonMember member)
    {
        if (member.Scope is not { } scope)
        {
            return member.Key;
        }

        var outer = scope.Length == 0 ? 0 : paths.Resolve(scope, member.Position).Stored.Length + 1;
        var stored = paths.Resolve(scope.Length == 0 ? member.Key : $"{scope}.{member.Key}", member.Position).Stored;
        return stored.Length > outer ? stored[outer..] : throw new JsonException("this reference is stored as the bare id. Compare it with the id itself", member.Position);
    }

    private Template CompileArray(JsonNode array)
    {
        // In a list, a placeholder is one item, whereas in place of the list it is all of them.
        var items = array.Children.Select(item => item is JsonPlaceholder placeholder && item.Role is ValueRole.Alternatives or ValueRole.List
            ? new PlaceholderValue(sourceOf(placeholder), CodecOf(item), mapping).ForItem()
            : Compile(item)).ToArray();
        var ids = array.Role == ValueRole.Alternatives ? CodecOf(array)?.Leaf : null;
        return values => new BsonArray(items.SelectMany(item => IdFilters.Forms(item(values), ids)));
    }

    private Template CompileText(JsonText text)
    {
        if (text.Constant is { } constant)
        {
            return Constant(text.FieldPrefix is { } prefix ? prefix + paths.Resolve(constant[prefix.Length..], text.Position).Stored : constant);
        }

        var isPattern = text.PatternFlags is not null || text.Role == ValueRole.Pattern;
        if (!isPattern && text.Parts is [JsonPlaceholder only] && CodecOf(text)?.Leaf is { Kind: not (ValueKind.Text or ValueKind.Any) })
        {
            return new PlaceholderValue(sourceOf(only), CodecOf(text), mapping).For(text.Role);
        }

        var (parts, isQuoted) = (new List<Func<CallValues, string>>(), false);
        foreach (var part in text.Parts)
        {
            if (part is string fixedText)
            {
                var (opens, closes) = (fixedText.LastIndexOf(@"\Q", StringComparison.Ordinal), fixedText.LastIndexOf(@"\E", StringComparison.Ordinal));
                isQuoted = opens == closes ? isQuoted : opens > closes;
                parts.Add(_ => fixedText);
            }
            else
            {
                var source = sourceOf((JsonPlaceholder)part);
                var (before, after) = isQuoted ? (@"\E", @"\Q") : ("", "");
                parts.Add(isPattern ? values => before + Escape(source.Text(values)) + after : source.Text);
            }
        }

        var name = text.Children.OfType<JsonPlaceholder>().FirstOrDefault()?.Name ?? "";
        return values => string.Concat(parts.Select(part => part(values))) switch
        {
            var pattern when text.PatternFlags is { } flags => Patterns.Create(pattern, flags, name),
            var pattern when isPattern => pattern.StartsWith('$') ? $"(?:){pattern}" : Patterns.Create(pattern, "", name).Pattern,
            var plain => text.Role == ValueRole.Expression ? Pipelines.Literal(plain) : plain,
        };
    }

    /// <summary>Escapes all punctuation and spaces, as the text may land in a character class or under the x flag.</summary>
    public static string Escape(string text) => text.Aggregate(
        new StringBuilder(),
        (escaped, next) => escaped.Append(next is > '\0' and < '\x7f' && !char.IsAsciiLetterOrDigit(next) ? @"\" : "").Append(next)).ToString();
}
