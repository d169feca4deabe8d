using System.Globalization;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>The double 0.1 and the decimal 0.1 load as one value, but to the server the double is a little more.</summary>
internal sealed class FractionForms(Codec codec) : StoredForms(codec)
{
    public override void Add(BsonValue written, BsonArray exact, List<BsonDocument> ranges)
    {
        exact.Add(written);
        if (OtherForm(written) is var (other, _))
        {
            exact.Add(other);
        }
    }

    public override List<BsonDocument>? Meeting(BsonDocument operators)
    {
        var range = new BsonDocument(operators);
        BsonArray excluded = [], included = [];
        foreach (var bound in operators)
        {
            if (!Bounds.IsBound(bound) || OtherForm(bound.Value) is not var (other, isAbove))
            {
                continue;
            }

            var isLowerEnd = bound.Name is "$gt" or "$gte";
            var (serverMatches, shouldMatch) = (isAbove == isLowerEnd, ValueMatcher.Meets(bound.Value, [], operators));
            if (serverMatches != shouldMatch)
            {
                (shouldMatch ? included : excluded).Add(other);
            }
        }

        if (excluded.Count > 0)
        {
            range.Add("$nin", excluded);
        }

        return included.Count > 0 ? [range, new("$in", included)] : excluded.Count > 0 ? [range] : null;
    }

    /// <summary>The number of the other type with the same digits, if the server tells the two apart.</summary>
    private static (BsonValue Value, bool IsAbove)? OtherForm(BsonValue written)
    {
        var (real, digits) = written switch
        {
            BsonDouble { Value: var value } when Numbers.TryToDecimal(value, out var same) => (value, same),
            BsonDecimal128 { Value: var wide } when Numbers.TryToDecimal(wide, out var value) =>
                (double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture), value),
            _ => (0d, 0m),
        };
        if ((decimal.IsInteger(digits) && Math.Abs(real) < 1e15) || !Numbers.TryToDecimal(real, out var shortest) || shortest != digits)
        {
            return null;
        }

        // The server compares them with the 34 digits of a Decimal128.
        var order = Decimal128.Parse(real.ToString("E33", CultureInfo.InvariantCulture)).CompareTo(new Decimal128(digits));
        return order == 0 ? null : written.IsDouble ? (new BsonDecimal128(digits), order < 0) : (new BsonDouble(real), order > 0);
    }
}
