using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>Converts the values of System.Text.Json. They are plain data: <c>$date</c> or <c>$oid</c> is a key like any other.</summary>
internal static class JsonValues
{
    public static JsonSerializerOptions Options { get; } = new() { MaxDepth = Limits.ReadDepth };

    public static bool IsJson(Type type) =>
        type == typeof(JsonElement) || type == typeof(JsonDocument) || type.IsAssignableTo(typeof(JsonNode));

    public static BsonType Write(ref BsonOutput output, object? json) =>
        WriteElement(ref output, json is JsonElement element ? element : JsonSerializer.SerializeToElement(json, Options));

    public static JsonNode? Read(ref BsonInput input, BsonType type) => type switch
    {
        BsonType.Document => ReadObject(ref input),
        BsonType.Array => ReadArray(ref input),
        BsonType.Null or BsonType.Undefined => null,
        BsonType.String => JsonValue.Create(input.ReadString()),
        BsonType.Boolean => JsonValue.Create(input.ReadBoolean()),
        _ => JsonNode.Parse(ReadNumber(ref input, type)),
    };

    // A node that was parsed can be asked for any numeric type, and one that was made from an int for that alone.
    private static string ReadNumber(ref BsonInput input, BsonType type) => input.ReadValue(type) switch
    {
        (BsonInt32 or BsonInt64) and var whole => whole.ToInt64().ToString(CultureInfo.InvariantCulture),
        BsonDouble { Value: var real } when double.IsFinite(real) => TextOf(real),
        BsonDecimal128 { Value: var wide } when !Decimal128.IsNaN(wide) && !Decimal128.IsInfinity(wide) => wide.ToString(),
        _ => throw new ValueException($"it holds {type} with a value that JSON does not have. Make the member a BsonValue or an object"),
    };

    private static JsonObject ReadObject(ref BsonInput input)
    {
        var entries = new JsonObject();
        var outer = input.Enter();
        while (input.MoveNext(out var type))
        {
            var key = BsonInput.Decode(input.ReadName());
            entries[key] = Read(ref input, type);
        }

        input.Exit(outer);
        return entries;
    }

    private static JsonArray ReadArray(ref BsonInput input)
    {
        var items = new JsonArray();
        var outer = input.Enter();
        while (input.MoveNext(out var type))
        {
            input.ReadName();
            items.Add(Read(ref input, type));
        }

        input.Exit(outer);
        return items;
    }

    private static BsonType WriteElement(ref BsonOutput output, JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Object => WriteObject(ref output, json),
        JsonValueKind.Array => WriteArray(ref output, json),
        JsonValueKind.String => output.WriteString(json.GetString()!),
        JsonValueKind.Number => WriteNumber(ref output, json),
        JsonValueKind.True or JsonValueKind.False => output.WriteValue(json.GetBoolean()),
        _ => BsonType.Null,
    };

    private static BsonType WriteObject(ref BsonOutput output, JsonElement json)
    {
        HashSet<string> keys = [];
        var start = output.Enter();
        foreach (var entry in json.EnumerateObject())
        {
            if (!keys.Add(entry.Name))
            {
                throw new ValueException("its JSON has the same key twice, and only one could be read back. Remove one");
            }

            var element = output.BeginKey(entry.Name);
            var type = WriteElement(ref output, entry.Value);
            output.EndElement(element, type);
        }

        output.Exit(start);
        return BsonType.Document;
    }

    private static BsonType WriteArray(ref BsonOutput output, JsonElement json)
    {
        var start = output.Enter();
        foreach (var (index, item) in json.EnumerateArray().Index())
        {
            var element = output.BeginItem(index);
            var type = WriteElement(ref output, item);
            output.EndElement(element, type);
        }

        output.Exit(start);
        return BsonType.Array;
    }

    private static BsonType WriteNumber(ref BsonOutput output, JsonElement json)
    {
        if (json.TryGetInt64(out var whole))
        {
            return whole == (int)whole ? output.WriteInt32((int)whole) : output.WriteInt64(whole);
        }

        if (!Decimal128.TryParse(json.GetRawText(), out var exact))
        {
            throw new ValueException("its JSON has a number that MongoDB cannot hold exactly. Put the number in quotes");
        }

        var fitsDouble = json.TryGetDouble(out var real) && double.IsFinite(real) && Decimal128.Parse(TextOf(real)) == exact;
        return fitsDouble ? output.WriteDouble(real) : output.WriteValue(exact);
    }

    // With a point, a whole double is stored as a double again.
    private static string TextOf(double real)
    {
        var text = real.ToString(CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAny('.', 'E') ? text : text + ".0";
    }
}
