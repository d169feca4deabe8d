using System.Text;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>What a call has to give to placeholders.</summary>
internal readonly record struct CallValues(object?[] Arguments, IServiceProvider Services);

/// <summary>Gives a declared value for one call. What it returns may be shared between calls, and must not be changed.</summary>
internal delegate BsonValue BsonTemplate(CallValues values);

/// <summary>Compiles declared JSON: names become stored names, constants become BSON, and each placeholder a function.</summary>
/// <param name="paths">Resolves field names.</param>
/// <param name="mapping">Stores the arguments that no member's codec fits.</param>
/// <param name="sourceOf">Finds the value of a placeholder.</param>
internal sealed class JsonTemplate(StoredPaths paths, MappingModel mapping, Func<JsonPlaceholder, PlaceholderSource> sourceOf)
{
    /// <exception cref="JsonException">A name, a constant or a placeholder is wrong.</exception>
    public BsonTemplate Compile(JsonNode node)
    {
        if (Whole(node) is { } placeholder)
        {
            return ValueOf(placeholder, node, isItem: false).For(node.Role);
        }

        var template = node switch
        {
            JsonScalar scalar => Constant(ParseValue(scalar.Source, node)),
            JsonObject when ExtendedJson.IsValue(node) => Constant(ParseValue(ToStrictJson(node), node)),
            JsonObject document => CompileDocument(document),
            JsonArray => CompileArray(node),
            _ => CompileText((JsonText)node),
        };

        return node.SelfAndBelow().Any(part => part is JsonPlaceholder) ? template : Constant(Evaluate(template, node));
    }

    private static BsonValue Evaluate(BsonTemplate constant, JsonNode node)
    {
        try
        {
            return constant(default);
        }
        catch (ArgumentException)
        {
            throw new JsonException($"this pattern is longer than {Limits.PatternBytes} bytes. Shorten it", node.Position);
        }
    }

    private static bool IsList(ValueRole role) => role is ValueRole.Alternatives or ValueRole.List;

    private static BsonTemplate Constant(BsonValue value) => _ => value;

    private static BsonValue ParseValue(string json, JsonNode node)
    {
        try
        {
            return BsonSerializer.Deserialize<BsonDocument>($"{{ v: {json} }}")["v"];
        }
        // The driver's reader has no one exception for a wrong value.
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new JsonException($"{json} is not a valid value. Correct it", node.Position);
        }
    }

    private static string ToStrictJson(JsonNode node) => node switch
    {
        JsonObject document =>
            $"{{{string.Join(", ", document.Members.Select(one => $"{new BsonString(one.Key).ToJson()}: {ToStrictJson(one.Value)}"))}}}",
        JsonScalar scalar => scalar.Source,
        _ => (node as JsonText)?.Constant is { } text ? new BsonString(text).ToJson() : "?",
    };

    private Codec? CodecOf(JsonNode node) => node.Field is null ? null : paths.Resolve(node.Field, node.Position).Codec;

    // Quotes around a placeholder make text of it, unless its field holds something else.
    private JsonPlaceholder? Whole(JsonNode node) => node switch
    {
        JsonText { PatternFlags: null, Role: not ValueRole.Pattern, Parts: [JsonPlaceholder only] }
            when node.Role == ValueRole.Setting || (CodecOf(node)?.Leaf is { } field && !IsTextFor(field, only)) => only,
        _ => node as JsonPlaceholder,
    };

    // A value that a converter stores as text must go through that converter, as its ToString is other text.
    private bool IsTextFor(Codec field, JsonPlaceholder placeholder) => field.Kind == ValueKind.Any
        || (field.Kind == ValueKind.Text && (field.Type == typeof(string) || !IsOfType(sourceOf(placeholder), field)));

    private static bool IsOfType(PlaceholderSource source, Codec field) =>
        (Nullable.GetUnderlyingType(source.Type) ?? source.Type).IsAssignableTo(field.Type);

    private PlaceholderValue ValueOf(JsonPlaceholder placeholder, JsonNode node, bool isItem)
    {
        var (source, codec) = (sourceOf(placeholder), CodecOf(node));
        if (codec is not null && node.Role is not (ValueRole.Expression or ValueRole.Pattern))
        {
            var target = isItem || node.Role == ValueRole.Pushed ? codec.Item ?? codec : codec;
            if (PlaceholderTypes.MistakeIn(placeholder, source.Type, target, isList: !isItem && IsList(node.Role)) is { } mistake)
            {
                paths.Refuse(mistake);
            }
        }

        return new(source, codec, mapping);
    }

    private BsonTemplate CompileDocument(JsonObject document)
    {
        var members = document.Members.Select(member => (Name: StoredKey(member), member.Position, Value: CompileValue(member))).ToArray();
        if (members.GroupBy(member => member.Name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new JsonException(
                $"the field '{twice.Key}' is named twice. Put both conditions under one name, or use $and", twice.Last().Position);
        }

        if (document.Members.FirstOrDefault(OrdersByText) is { } comparison)
        {
            paths.Refuse(new(
                $"the value is stored as text, so {comparison.Key} would be alphabetical. Use $in, or store it as a number",
                comparison.Position));
        }

        return values =>
        {
            var bound = new BsonDocument();
            foreach (var (name, _, value) in members)
            {
                bound.Add(name, value(values));
            }

            return bound;
        };
    }

    // The rewriter knows no field that a stage has filled, so an id in one gets its other form here.
    private BsonTemplate CompileValue(JsonMember member)
    {
        var value = Compile(member.Value);
        var compared = member.Value.Role == ValueRole.Equality ? member.Value : RoleMarker.MembersOf(member.Value)
            .Find(test => test is { Key: "$eq" or "$ne" or "$in" or "$nin", Value.Role: ValueRole.Plain or ValueRole.Alternatives })?.Value;
        if (paths.Warn is null || compared?.Field is not { } field)
        {
            return value;
        }

        var path = paths.Follow(field);
        return values =>
        {
            var test = value(values);
            var inBothForms = new HexIdRule().Rewrite(new(field, test, path, FilterOrigin.Declared));
            return inBothForms?.GetValue(field, null) ?? test;
        };
    }

    private bool OrdersByText(JsonMember member) =>
        member.Key is "$gt" or "$gte" or "$lt" or "$lte" && CodecOf(member.Value)?.Leaf.LosesOrder == true;

    private string StoredKey(JsonMember member)
    {
        var route = member.Route ?? [new(member.Scope, member.Key)];
        if (member.MayBeNew && FieldShape.Join(route[^1].Scope, route[^1].Path) is { } computed)
        {
            paths.Introduce(computed);
        }

        return paths.Along(route, member.Position);
    }

    private BsonTemplate CompileArray(JsonNode array)
    {
        // In a list, a placeholder is one item, whereas in place of the list it is all of them.
        var items = array.Children
            .Select(item => IsList(item.Role) && Whole(item) is { } one ? ValueOf(one, item, isItem: true).ForItem() : Compile(item))
            .ToArray();
        return values => new BsonArray(items.Select(item => item(values)));
    }

    private BsonTemplate CompileText(JsonText text)
    {
        if (text.Constant is { } constant)
        {
            return Constant(text.FieldPrefix is { } prefix ? prefix + paths.Along(text.Route, text.Position)
                : text.Role == ValueRole.Expression && constant.StartsWith('$') ? constant
                : AsStored(constant, CodecOf(text)?.Leaf));
        }

        if (text.Role == ValueRole.Setting)
        {
            throw new JsonException("text with a placeholder cannot stand here. Write the placeholder alone", text.Position);
        }

        var isPattern = text.PatternFlags is not null || text.Role == ValueRole.Pattern;
        var (parts, isQuoted) = (new List<Func<CallValues, string>>(), false);
        foreach (var part in text.Parts)
        {
            if (part is string fixedText)
            {
                isQuoted = EndsQuoted(fixedText, isQuoted);
                parts.Add(_ => fixedText);
            }
            else
            {
                var source = sourceOf((JsonPlaceholder)part);
                var (before, after) = isQuoted ? (@"\E", @"\Q") : ("", "");
                parts.Add(values => isPattern ? before + Escape(source.Text(values, mapping)) + after : source.Text(values, mapping));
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

    /// <summary>Quoted text as its field stores it, if it spells one of that field's values.</summary>
    public static BsonValue AsStored(string text, Codec? codec)
    {
        var type = codec is null ? null : Nullable.GetUnderlyingType(codec.Type) ?? codec.Type;
        object? value = type switch
        {
            { IsEnum: true } when Enum.IsDefined(type, text) => Enum.Parse(type, text),
            _ when type == typeof(Guid) && Guid.TryParse(text, out var guid) => guid,
            _ when type == typeof(ObjectId) && HexIdCodec.IsHex(text) => ObjectId.Parse(text),
            _ when (type == typeof(string) || codec is IReferenceCodec) && HexIdCodec.IsHex(text) => text,
            _ => null,
        };
        return value is not null && Arguments.Fits(codec!, value) ? Arguments.ToBson(codec!, value) : text;
    }

    // Between \Q and \E a backslash is only a backslash; elsewhere it takes the next character with it.
    private static bool EndsQuoted(string pattern, bool isQuoted)
    {
        for (var index = 0; index + 1 < pattern.Length; index++)
        {
            if (pattern[index] == '\\' && (!isQuoted || pattern[index + 1] == 'E'))
            {
                isQuoted = pattern[++index] == 'Q';
            }
        }

        return isQuoted;
    }

    /// <summary>Escapes all punctuation and spaces, as the text may land in a character class or under the x flag.</summary>
    public static string Escape(string text) => text.Aggregate(
        new StringBuilder(),
        (escaped, next) => escaped.Append(next is > '\0' and < '\x7f' && !char.IsAsciiLetterOrDigit(next) ? @"\" : "").Append(next))
        .ToString();
}
