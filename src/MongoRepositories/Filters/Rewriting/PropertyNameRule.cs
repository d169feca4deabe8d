using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Refuses a property's name, in any letter case, where its stored name belongs: in JSON and in a builder's text, which the driver sends
/// as they are, or after a cast in a builder. A filter would match nothing, and an update would store a second element.
/// </summary>
internal sealed class PropertyNameRule : FilterRule
{
    public static void Check(string written, FieldScope scope, string parameter) => Check(written, scope.Resolve(written), parameter);

    /// <summary>Checks the keys of a value, of conditions on it, or of an update's operators, at any depth.</summary>
    public static void CheckKeys(BsonValue value, FieldScope scope, string parameter)
    {
        if (value is BsonArray items && scope.Root is not null)
        {
            items.ToList().ForEach(item => CheckKeys(item, scope, parameter));
        }

        if (value is not BsonDocument fields || scope.Root is not { } owner)
        {
            return;
        }

        // An object of a class that keeps extra elements may bring any name.
        var hasExtraElements = owner.Stored.Length > 0 && owner.Codec.Leaf.Document?.ExtraElements is not null;
        foreach (var field in fields.Where(field => field.Name is not ("$rename" or "$unset" or "$expr" or "$jsonSchema")))
        {
            var isOperator = field.Name.StartsWith('$');
            if (!isOperator && !hasExtraElements && !TestsPresence(field.Value))
            {
                Check(field.Name, scope, parameter);
            }

            if (field.Value is BsonDocument or BsonArray)
            {
                CheckKeys(field.Value, isOperator ? scope : scope.Inside(field.Name), parameter);
            }
        }
    }

    /// <summary>The member whose name a path has in place of its element's, if any.</summary>
    public static MemberModel? PropertyIn(ResolvedPath? path)
    {
        if (path?.Unknown is not [var step, ..] || path.LastKnown.Codec.Leaf is not ({ Document: { } owner } and not IReferenceCodec))
        {
            return null;
        }

        var members = owner.Family.Models.Prepend(owner).SelectMany(model => model.Members).ToList();
        var isElement = step == owner.Marker.Element || members.Exists(member => member.ElementName == step);
        var property = members.Find(member => member.Name == step)
            ?? members.Find(member => member.Name.Equals(step, StringComparison.OrdinalIgnoreCase));
        return isElement || members.Exists(member => member.FormerNames.Contains(step)) ? null : property;
    }

    public override bool AppliesTo(FilterOrigin origin) => origin is FilterOrigin.Builder or FilterOrigin.Json;

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (!TestsPresence(condition.Test))
        {
            Check(condition.Name, condition.Path, "filter");
        }

        if (condition is { Test: BsonDocument or BsonArray, Path.Field: { Codec.Leaf.Document: not null } field })
        {
            CheckKeys(condition.Test, new(field), "filter");
        }

        return null;
    }

    public override bool TakesWholeTests => true;

    public override void CheckExpression(BsonValue expression, FieldScope scope) =>
        new PipelineNames("filter").CheckExpression(expression, scope);

    // $exists, like $rename and $unset, is how a migration deals with the elements of an older spelling.
    public static bool TestsPresence(BsonValue test) =>
        BsonFilter.OperatorsOf(test) is { } operators
        && (operators.Contains("$exists") || (operators.GetValue("$not", null) is { } negated && TestsPresence(negated)));

    private static void Check(string written, ResolvedPath? path, string parameter)
    {
        if (PropertyIn(path) is { } property)
        {
            var owner = path!.LastKnown.Codec.Leaf.Document!.Type;
            throw new ArgumentException(
                $"The {parameter} names {Wording.Quote(written)}, but {owner.Display()}.{property.Name} "
                + $"is stored as '{property.ElementName}'. Use stored names in JSON, in a BsonDocument, in a builder's text, after $[] in "
                + "a path, and in place of a cast to a subtype in Builders. An element that does have this name is reached with $exists, "
                + "$rename or $unset, through Execute, or by a member of its own with [Field].",
                parameter);
        }
    }
}
