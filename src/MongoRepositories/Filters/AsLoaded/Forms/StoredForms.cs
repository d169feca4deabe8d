using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>The forms, besides the written one, that the values of one codec are read from. The codec itself says which it reads.</summary>
internal abstract class StoredForms(Codec codec)
{
    /// <summary>Whether it reads forms that conditions cannot match or order.</summary>
    public virtual bool MayMiss => false;

    protected Codec Codec => codec;

    /// <summary>Null if there are no other forms, or if they are a converter's, of which nothing is known.</summary>
    public static StoredForms? For(Codec leaf, MappingModel mapping)
    {
        var type = Nullable.GetUnderlyingType(leaf.Type) ?? leaf.Type;
        if (mapping.IsCustomized(type) || mapping.IsCustomized(leaf.Type))
        {
            return null;
        }

        var isNumber = leaf.Kind != Grammar.ValueKind.Text;
        return type.IsEnum ? new EnumForms(leaf, type)
            : type == typeof(float) && isNumber ? new FloatForms(leaf)
            : (type == typeof(double) || type == typeof(decimal)) && isNumber ? new FractionForms(leaf)
            : type == typeof(DateTimeOffset) ? new InstantForms(leaf)
            : SpeltForms.For(leaf, type);
    }

    /// <summary>Null if the value cannot be stored.</summary>
    public static BsonValue? Write(Codec codec, object? value)
    {
        try
        {
            return codec.ToBsonValue(value);
        }
        catch (MappingException)
        {
            return null;
        }
    }

    /// <summary>Adds what loads as a written value: single values, the given one first, and ranges of values.</summary>
    public abstract void Add(BsonValue written, BsonArray exact, List<BsonDocument> ranges);

    /// <summary>Alternatives that match what loads as a value that meets these operators; null if they do so themselves.</summary>
    public abstract List<BsonDocument>? Meeting(BsonDocument operators);

    /// <summary>An expression that gives a stored value in the written form; null if there is none that keeps all of the value.</summary>
    public virtual BsonValue? Written(BsonValue stored) => null;

    /// <summary>An expression that gives what a comparison needs of a stored value.</summary>
    public virtual BsonValue Compared(BsonValue stored) => stored;

    /// <summary>Whether conditions cannot match or order this stored value.</summary>
    public virtual bool Misses(BsonValue stored) => false;

    /// <summary>An expression in which <c>$$stored</c> is the stored value.</summary>
    protected static BsonDocument WithStored(BsonValue stored, BsonValue expression) =>
        new("$let", new BsonDocument { { "vars", new BsonDocument("stored", stored) }, { "in", expression } });

    /// <summary>Null if the value does not load.</summary>
    protected static object? Read(Codec codec, BsonValue stored)
    {
        try
        {
            return stored.BsonType is BsonType.Null or BsonType.RegularExpression ? null : codec.FromBsonValue(stored);
        }
        catch (MappingException)
        {
            return null;
        }
    }

    /// <summary>The ends of a range, each spelt anew; null if the operators are no range, or an end cannot be spelt.</summary>
    protected static BsonDocument? Respelt(BsonDocument operators, Func<BsonElement, BsonElement?> respell)
    {
        var range = new BsonDocument();
        foreach (var bound in operators)
        {
            if (!Bounds.IsBound(bound) || respell(bound) is not { } end)
            {
                return null;
            }

            range.Add(end);
        }

        return range;
    }
}
