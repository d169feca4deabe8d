using System.Globalization;
using System.Text.RegularExpressions;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Makes a range on dates that are stored as text compare their instants. The texts are not in that order: each has its own offset, and
/// "00.5Z" comes before "00Z". A range on the texts, wider by the largest offset, stays beside the exact test for an index to serve.
/// </summary>
internal sealed partial class TextDateRule : FilterRule
{
    private const string Seconds = "yyyy-MM-ddTHH:mm:ss";
    private const string OnTexts = "onTexts";
    private const int FractionDigits = 7;

    private static readonly TimeSpan Margin = TimeSpan.FromHours(14) + TimeSpan.FromSeconds(1);

    /// <summary>The filter with ranges on the texts again, as the server takes no <c>$expr</c> in an upsert.</summary>
    public static BsonDocument ForUpsert(BsonDocument filter) => !HasInstantTest(filter) ? filter : BsonFilter.And(
    [
        .. filter.Select(condition => condition.Value switch
        {
            var test when RangeOnTexts(test) is { } range => range,
            BsonArray parts when BsonFilter.IsLogical(condition.Name) =>
                new(condition.Name, new BsonArray(parts.Select(part => part is BsonDocument inner ? ForUpsert(inner) : part))),
            _ => new BsonDocument(condition),
        }),
    ]);

    public override bool AppliesTo(FilterOrigin origin) => origin is not (FilterOrigin.Json or FilterOrigin.Stored);

    public override BsonDocument? Rewrite(in FieldCondition condition) =>
        condition.Path?.Field is { } field && HoldsDates(field) && condition.Operators is { } operators
            ? OnInstants(condition.Name, operators, field, condition.Path)
            : null;

    // Apart from Rewrite, so that a condition on any other field does not pay for its closure.
    private static BsonDocument? OnInstants(string name, BsonDocument operators, FieldPath field, ResolvedPath path)
    {
        var bounds = operators.Where(test => IsComparison(test.Name) && test.Value.IsString).ToList();
        if (bounds.Count == 0)
        {
            return null;
        }

        if (!bounds.TrueForAll(bound => InstantOf(bound.Value) is not null))
        {
            // Days, and a converter's own formats, are in order if they start with the year.
            var isInOrder = bounds.TrueForAll(bound => StartsWithYear().IsMatch(bound.Value.AsString));
            return isInOrder ? null : Warn(path, "in a format that does not start with the year");
        }

        if (field.CrossesArray || field.Codec.Leaf != field.Codec.Uncast || name.Split('.').Any(step => step.All(char.IsAsciiDigit)))
        {
            return Warn(path, "inside a list, where the server cannot convert it");
        }

        var exact = bounds.Select(bound => Pipelines.Call(bound.Name, KeyOfField("$" + name), KeyOf(InstantOf(bound.Value)!.Value)));
        var wider = new BsonDocument(operators.Select(test => bounds.Contains(test) ? Widened(test) : test));
        var original = Pipelines.Literal(new BsonDocument(OnTexts, new BsonDocument(name, new BsonDocument(bounds))));
        return new(name, wider) { ["$expr"] = Pipelines.Call("$and", [original, .. exact]) };
    }

    public override BsonValue? RewriteExpression(BsonValue expression, FieldScope scope)
    {
        var comparesDates = false;
        var rewritten = Expressions.Replace(expression, call =>
        {
            if (!IsComparison(call.Name) || call.Value is not BsonArray operands || !operands.All(one => IsTextDate(one, scope))
                || operands.All(one => InstantOf(one) is not null))
            {
                return null;
            }

            comparesDates = true;
            var keys = operands.Select(BsonValue (one) => InstantOf(one) is { } instant ? KeyOf(instant) : KeyOfField(one));
            return Pipelines.Call(call.Name, [.. keys]);
        });
        return comparesDates ? rewritten : null;
    }

    // An exact test starts with the range that it stands for, as a literal, which the server takes for true.
    private static BsonDocument? RangeOnTexts(BsonValue test) =>
        Pipelines.OperatorOf(test) is { Name: "$and", Value: BsonArray and [var first, ..] }
        && Pipelines.OperatorOf(first) is { Name: "$literal", Value: BsonDocument literal }
            ? literal.GetValue(OnTexts, null) as BsonDocument
            : null;

    private static bool HasInstantTest(BsonValue value) => RangeOnTexts(value) is not null
        || (value as BsonDocument)?.Values.Any(HasInstantTest) == true || (value as BsonArray)?.Any(HasInstantTest) == true;

    private static bool IsComparison(string name) => name is "$gt" or "$gte" or "$lt" or "$lte";

    private static bool HoldsDates(FieldPath field) =>
        (Nullable.GetUnderlyingType(field.Codec.Leaf.Type) ?? field.Codec.Leaf.Type) is var type
        && (type == typeof(DateTime) || type == typeof(DateTimeOffset) || type == typeof(DateOnly));

    private static bool IsTextDate(BsonValue operand, FieldScope scope)
    {
        if (operand is not BsonString { Value: ['$', not '$', ..] name } || scope.Resolve(name[1..])?.Field is not { } field)
        {
            return InstantOf(operand) is not null;
        }

        // How any one date is written shows the form.
        var type = Nullable.GetUnderlyingType(field.Codec.Type) ?? field.Codec.Type;
        var sample = type == typeof(DateTime) ? DateTime.UnixEpoch
            : type == typeof(DateTimeOffset) ? DateTimeOffset.UnixEpoch : (object?)null;
        return sample is not null && !field.CrossesArray && InstantOf(field.Codec.ToBsonValue(sample)) is not null;
    }

    private static DateTime? InstantOf(BsonValue value) => value is BsonString text && DateTimeOffset.TryParseExact(
        text.Value, Seconds + ".FFFFFFFK", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var parsed)
        ? parsed.UtcDateTime
        : null;

    private static BsonElement Widened(BsonElement bound)
    {
        var isLower = bound.Name is "$gt" or "$gte";
        var ticks = InstantOf(bound.Value)!.Value.Ticks + (isLower ? -Margin.Ticks : Margin.Ticks);
        var edge = new DateTime(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks), DateTimeKind.Utc);
        return new(bound.Name, ticks < 0 ? "" : edge.ToString(Seconds, CultureInfo.InvariantCulture) + (isLower ? "" : "Zz"));
    }

    // The server's dates end at milliseconds, so a key is the whole second and the digits of the fraction.
    private static BsonArray KeyOf(DateTime instant) =>
    [
        instant.AddTicks(-(instant.Ticks % TimeSpan.TicksPerSecond)),
        instant.ToString("fffffff", CultureInfo.InvariantCulture),
    ];

    private static BsonDocument KeyOfField(BsonValue field)
    {
        var split = new BsonDocument { ["input"] = Converted(field, "string", ""), ["regex"] = @"^([^.]*)\.?(\d*)(.*)" };
        var second = Converted(Pipelines.Call("$concat", Part(0), Part(2)), "date", BsonNull.Value);
        var padded = Pipelines.Call("$concat", Part(1), new string('0', FractionDigits));
        var fraction = Pipelines.Call("$substrBytes", padded, 0, FractionDigits);
        return new("$let", new BsonDocument
        {
            ["vars"] = new BsonDocument("date", new BsonDocument("$regexFind", split)),
            ["in"] = new BsonArray { second, fraction },
        });

        static BsonDocument Part(int index) => Pipelines.Call("$arrayElemAt", "$$date.captures", index);
    }

    private static BsonDocument Converted(BsonValue input, string type, BsonValue otherwise) =>
        new("$convert", new BsonDocument { ["input"] = input, ["to"] = type, ["onError"] = otherwise, ["onNull"] = otherwise });

    private static BsonDocument? Warn(ResolvedPath path, string how)
    {
        if (path.LastKnown.Member is { } member && path.Steps[0].Codec.Leaf.Document is { } owner)
        {
            var type = member.Storage.DeclaringType!;
            owner.Mapping.Warnings.Warn(new(
                WarningKind.DatesAsText,
                $"{type.Display()}.{member.Name} is stored as text {how}, so a range on it compares the texts and can miss rows. "
                + "Store it as a date.",
                member.Attributes.Concat(owner.Mapping.Annotations.Of(type))));
        }

        return null;
    }

    [GeneratedRegex(@"^\d{4}(\D|$|[01]\d[0-3]\d)")]
    private static partial Regex StartsWithYear();
}
