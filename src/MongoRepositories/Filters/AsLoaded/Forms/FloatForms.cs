using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>A float is read from every double that rounds to it, such as another program's 2.1.</summary>
internal sealed class FloatForms(Codec codec) : StoredForms(codec)
{
    public override void Add(BsonValue written, BsonArray exact, List<BsonDocument> ranges)
    {
        if (written is BsonDouble { Value: var wide } && IsOrdinary(wide) && (float)wide == wide)
        {
            ranges.Add(Bounds.Between(Lowest((float)wide), Highest((float)wide)));
        }
        else
        {
            exact.Add(written);
        }
    }

    public override List<BsonDocument>? Meeting(BsonDocument operators) => Respelt(operators, End) is { } range ? [range] : null;

    private static BsonElement? End(BsonElement bound)
    {
        if (!bound.Value.IsNumeric || bound.Value.ToDouble() is var wide && !IsOrdinary(wide))
        {
            return bound;
        }

        // C# can compare a float with a double that lies between two floats.
        var nearest = (float)wide;
        var above = nearest < wide ? MathF.BitIncrement(nearest) : nearest;
        var below = nearest > wide ? MathF.BitDecrement(nearest) : nearest;
        return Bounds.Around(bound.Name, Lowest(above), Highest(below));
    }

    private static bool IsOrdinary(double value) => Math.Abs((float)value) < float.MaxValue;

    private static double Lowest(float value) => -Highest(-value);

    // The double that is halfway to the next float rounds to whichever of the two is even.
    private static double Highest(float value)
    {
        var halfway = ((double)value + MathF.BitIncrement(value)) / 2;
        return (float)halfway == value ? halfway : Math.BitDecrement(halfway);
    }
}
