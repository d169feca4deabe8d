using System.Globalization;
using System.Text.RegularExpressions;
using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Answers a field's test as the server would, for a value that is not stored. No value meets an unknown operator.</summary>
internal static partial class ValueMatcher
{
    /// <param name="value">The value; null for a missing one.</param>
    /// <param name="path">The steps from it to what is tested.</param>
    /// <param name="test">A value, a pattern, or a document of operators.</param>
    public static bool Meets(BsonValue? value, ReadOnlySpan<string> path, BsonValue test)
    {
        if (BsonFilter.OperatorsOf(test) is not { } operators)
        {
            return Any(value, path, new(test.IsBsonRegularExpression ? "$regex" : "$eq", test));
        }

        for (var index = 0; index < operators.ElementCount; index++)
        {
            var one = operators.GetElement(index);
            var isMet = one.Name switch
            {
                "$ne" => !Any(value, path, new("$eq", one.Value)),
                "$nin" => !Any(value, path, new("$in", one.Value)),
                "$not" => !Meets(value, path, one.Value),
                "$exists" => Any(value, path, one) == one.Value.ToBoolean(),
                "$all" => one.Value is BsonArray { Count: > 0 } tests && MeetsAll(value, path, tests),
                "$regex" when one.Value is BsonString text =>
                    Any(value, path, new(one.Name, new BsonRegularExpression(text.Value, $"{operators.GetValue("$options", "")}"))),
                "$options" => true,
                _ => Any(value, path, one),
            };
            if (!isMet)
            {
                return false;
            }
        }

        return true;
    }

    private static bool MeetsAll(BsonValue? value, ReadOnlySpan<string> path, BsonArray tests)
    {
        var steps = path.ToArray();
        return tests.All(test => Meets(value, steps, test));
    }

    private static bool Any(BsonValue? value, ReadOnlySpan<string> path, BsonElement test)
    {
        if (value is not BsonArray items)
        {
            return path.IsEmpty ? Passes(value, test) : Any((value as BsonDocument)?.GetValue(path[0], null), path[1..], test);
        }

        if (!path.IsEmpty && int.TryParse(path[0], NumberStyles.None, CultureInfo.InvariantCulture, out var position))
        {
            return Any(items.ElementAtOrDefault(position), path[1..], test);
        }

        foreach (var item in items)
        {
            if (path.IsEmpty ? Passes(item, test) : item.IsBsonDocument && Any(item, path, test))
            {
                return true;
            }
        }

        return path.IsEmpty && Passes(items, test);
    }

    private static bool Passes(BsonValue? value, BsonElement test) => test switch
    {
        { Name: "$exists" } => value is not null,
        { Name: "$eq" } => Compare(value, test.Value) == 0,
        { Name: "$gt" } => Compare(value, test.Value) > 0,
        { Name: "$gte" } => Compare(value, test.Value) >= 0,
        { Name: "$lt" } => Compare(value, test.Value) < 0,
        { Name: "$lte" } => Compare(value, test.Value) <= 0,
        { Name: "$in", Value: BsonArray values } => IsAmong(value, values),
        { Name: "$regex", Value: BsonRegularExpression pattern } => value is BsonString text && IsMatch(text.Value, pattern),
        { Name: "$size" } => value is BsonArray items && Compare(items.Count, test.Value) == 0,
        { Name: "$elemMatch", Value: BsonDocument filter } => value is BsonArray items && AnyItemMeets(items, filter),
        _ => value is BsonInt32 or BsonInt64 && PassesAsInteger(value.ToInt64(), test),
    };

    private static bool PassesAsInteger(long number, BsonElement test) => test switch
    {
        { Name: "$mod", Value: BsonArray and [{ IsNumeric: true } divisor, { IsNumeric: true } rest] } =>
            divisor.ToInt64() != 0 && number % divisor.ToInt64() == rest.ToInt64(),
        { Name: "$bitsAllSet", Value.IsNumeric: true } => (~number & test.Value.ToInt64()) == 0,
        { Name: "$bitsAnyClear", Value.IsNumeric: true } => (~number & test.Value.ToInt64()) != 0,
        { Name: "$bitsAllClear", Value.IsNumeric: true } => (number & test.Value.ToInt64()) == 0,
        { Name: "$bitsAnySet", Value.IsNumeric: true } => (number & test.Value.ToInt64()) != 0,
        _ => false,
    };

    private static bool IsAmong(BsonValue? value, BsonArray values) =>
        values.Any(one => Passes(value, new(one.IsBsonRegularExpression ? "$regex" : "$eq", one)));

    private static bool AnyItemMeets(BsonArray items, BsonDocument filter) =>
        items.Any(item => FilterWalk.TestsItemItself(filter) ? Meets(item, [], filter) : item.IsBsonDocument && Matches(item, filter));

    private static bool Matches(BsonValue document, BsonValue filter) => filter.AsBsonDocument.All(condition => condition switch
    {
        { Name: "$and", Value: BsonArray parts } => parts.All(part => Matches(document, part)),
        { Name: "$or", Value: BsonArray parts } => parts.Any(part => Matches(document, part)),
        { Name: "$nor", Value: BsonArray parts } => !parts.Any(part => Matches(document, part)),
        _ => Meets(document, condition.Name.Split('.'), condition.Value),
    });

    /// <summary>Null if the server does not compare the two, as they are of different kinds.</summary>
    private static int? Compare(BsonValue? value, BsonValue other) => (value ?? BsonNull.Value) switch
    {
        BsonString text => other is BsonString second ? string.CompareOrdinal(text.Value, second.Value) : null,
        { IsNumeric: true } number => other.IsNumeric && IsNaN(number) == IsNaN(other) ? number.CompareTo(other) : null,
        BsonDocument or BsonArray => other.Equals(value) ? 0 : null,
        var single => single.BsonType == other.BsonType ? single.CompareTo(other) : null,
    };

    private static bool IsNaN(BsonValue number) => number is BsonDouble { Value: double.NaN };

    // Most patterns are a caller's text, for which building a Regex would cost a good part of the call.
    private static bool IsMatch(string text, BsonRegularExpression pattern)
    {
        if (text.Length == 0 && NeedsCharacter().IsMatch(pattern.Pattern) && !pattern.Options.Contains('x'))
        {
            return false;
        }

        var options = pattern.Options.Aggregate(RegexOptions.CultureInvariant, (all, flag) => all | flag switch
        {
            'i' => RegexOptions.IgnoreCase,
            'm' => RegexOptions.Multiline,
            's' => RegexOptions.Singleline,
            'x' => RegexOptions.IgnorePatternWhitespace,
            _ => RegexOptions.None,
        });
        try
        {
            return Regex.IsMatch(text, pattern.Pattern, options, TimeSpan.FromSeconds(1));
        }
        catch (Exception error) when (error is ArgumentException or RegexMatchTimeoutException)
        {
            // The server has a dialect of its own, and reports a pattern that is wrong in that too.
            return false;
        }
    }

    [GeneratedRegex("""^\^?(?:[^\\^$.|?*+()\[\]{}]|\\\W)+(?:\\z|\$)?\z""")]
    private static partial Regex NeedsCharacter();
}
