using System.Linq.Expressions;
using System.Text.Json;
using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Driver.Linq;

namespace MongoRepositories.AspNetCore;

/// <summary>A chain of properties that the mapping is known to store.</summary>
internal sealed record StoredProperty(IReadOnlyList<MemberExpression> Steps, IBsonSerializer Serializer)
{
    public string Path => string.Join('.', Steps.Select(step => step.Member.Name));

    public string DefaultName => string.Join('.', Steps.Select(step => JsonNamingPolicy.CamelCase.ConvertName(step.Member.Name)));

    /// <summary>How each item is stored; null unless this is a collection.</summary>
    public IBsonSerializer? Item =>
        Serializer is IBsonArraySerializer array && array.TryGetItemSerializationInfo(out var item) ? item.Serializer : null;

    /// <summary>Whether it, or each item, is an embedded object. A wrapper has a member too, but is represented as its value.</summary>
    public bool IsDocument => (Item ?? Serializer) is IBsonDocumentSerializer and not IHasRepresentationSerializer;

    public static StoredProperty Of(LambdaExpression lambda, IBsonSerializer serializer)
    {
        List<MemberExpression> steps = [];
        var node = lambda.Body is UnaryExpression { NodeType: ExpressionType.Convert } box && box.Type == typeof(object)
            ? box.Operand
            : lambda.Body;
        for (; node is MemberExpression step; node = step.Expression)
        {
            steps.Insert(0, step);
        }

        return node is ParameterExpression && steps.Count > 0
            ? new(steps, steps.Aggregate(serializer, MemberOf))
            : throw Mistakes.Of("This is not a chain of properties. Write it like p => p.Address.City.");
    }

    public Expression On(Expression entity) => Steps.Aggregate(entity, (owner, step) => Expression.MakeMemberAccess(owner, step.Member));

    /// <summary>Whether a pattern would meet the text itself, and not an ObjectId or what a converter makes of it.</summary>
    public bool IsStoredAsText()
    {
        const string Probe = "0123456789abcdef01234567";
        return (Item ?? Serializer).ValueType == typeof(string) && Stored(Probe) is BsonString { Value: Probe };
    }

    /// <summary>What the mapping makes of a value or item; null if it has no room for it, as for the largest ulong.</summary>
    public BsonValue? Stored(object value)
    {
        BsonDocument stored = [];
        using var writer = new BsonDocumentWriter(stored);
        writer.WriteStartDocument();
        writer.WriteName("value");
        try
        {
            (Item ?? Serializer).Serialize(BsonSerializationContext.CreateRoot(writer), value);
            return stored["value"];
        }
        catch (Exception error) when (error is OverflowException or TruncationException or FormatException or ArgumentException
            or MappingException or BsonSerializationException)
        {
            return null;
        }
    }

    private static IBsonSerializer MemberOf(IBsonSerializer owner, MemberExpression step)
    {
        try
        {
            return owner is IBsonDocumentSerializer document && document.TryGetMemberSerializationInfo(step.Member.Name, out var member)
                ? member.Serializer
                : throw Mistakes.Of($"{step.Member.Name} is not stored, so the server cannot use it. Choose a stored property.");
        }
        catch (ExpressionNotSupportedException)
        {
            throw Mistakes.Of($"{step.Member.Name} is behind a reference, which stores only the id. Choose the id.");
        }
    }
}
