using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Filters;

/// <summary>The driver asks whether a list has at least no items by looking for one at position -1, which no list has.</summary>
internal sealed class NegativePositionRule : FilterRule
{
    public override bool AppliesTo(FilterOrigin origin) => origin is FilterOrigin.Lambda or FilterOrigin.Builder;

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (Pipelines.OperatorOf(condition.Test) is not { Name: "$exists", Value: var exists }
            || condition.Name.Split('.') is not [.. var list, ['-', _, ..] position])
        {
            return null;
        }

        var isPosition = position.Skip(1).All(char.IsAsciiDigit)
            && condition.Path?.Steps.ElementAtOrDefault(list.Length)?.Codec.Kind == ValueKind.Collection;
        return isPosition ? Conditions.Test(string.Join('.', list), exists.ToBoolean() ? "$nin" : "$in", new BsonArray()) : null;
    }
}
