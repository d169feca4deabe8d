using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>Makes the condition of a method's name. The options are those of the reads that one on a referenced entity needs.</summary>
internal sealed class ConditionPlanner(MethodSignature method, QueryOptions options)
{
    public Condition Of(IEnumerable<IReadOnlyList<Criterion>> branches, DocumentModel document) =>
        JoinedConditions.Any([.. branches.Select(branch => AllOf(branch, document))]);

    private static List<Criterion> Below(ItemGroup group, int steps) =>
        [.. group.Criteria.Select(criterion => criterion with { Path = [.. criterion.Path.Skip(steps)] })];

    private static BsonDocument BothBounds(string list, List<BsonDocument> bounds)
    {
        var tests = bounds.SelectMany(bound => bound[0].AsBsonDocument).Distinct();
        return Conditions.Test(list, "$elemMatch", new BsonDocument(tests));
    }

    private JoinedConditions AllOf(IReadOnlyList<Criterion> criteria, DocumentModel document)
    {
        var groups = method.SameItem == true ? ItemGroups.Of(criteria).FindAll(group => !group.TestsItems || group.IsRange) : [];
        var single = criteria.Where(criterion => !groups.Exists(group => group.Criteria.Contains(criterion)))
            .Select(criterion => Of(criterion, document));
        return JoinedConditions.All([.. single, .. groups.Select(group => OnOneItem(group, document))]);
    }

    private Condition OnOneItem(ItemGroup group, DocumentModel document)
    {
        var members = group.List.Cast<MemberModel>().ToList();
        var reference = members.FindIndex(member => member.Reference is not null);
        if (reference >= 0 && (reference < members.Count - 1 || !group.TestsItems))
        {
            var target = members[reference].Reference!.Target;
            var pointer = FieldPath.Of(document, members[..(reference + 1)]).Pointer;
            return new ReferenceCondition(pointer, target.Type, AllOf(Below(group, reference + 1), target), method, options)
            {
                IsForOneItem = reference == members.Count - 1,
            };
        }

        var list = FieldPath.Of(document, members);
        if (group.TestsItems)
        {
            return new JoinedConditions([.. group.Criteria.Select(one => Of(one, document))], bounds => BothBounds(list.Stored, bounds));
        }

        var onItem = AllOf(Below(group, members.Count), list.Codec.Leaf.Document!);
        return new JoinedConditions([onItem], filters => Conditions.Test(list.Stored, "$elemMatch", filters[0]));
    }

    private Condition Of(Criterion criterion, DocumentModel document)
    {
        var members = criterion.Path.Cast<MemberModel>().ToList();
        var reference = members.FindIndex(member => member.Reference is not null);
        if (reference < 0 || reference == members.Count - 1 || (reference == members.Count - 2 && members[^1].IsId))
        {
            Condition condition = criterion.Keyword == Keyword.Within
                ? new WithinCondition(FieldPath.Of(document, members).Stored, criterion.Parameters[0], method)
                : new KeywordCondition(criterion, document, method);
            return criterion.Parameters.Any(method.SkipsIfNull) ? new Optional(condition, criterion.Parameters, method) : condition;
        }

        var target = members[reference].Reference!.Target;
        var rest = Of(criterion with { Path = members[(reference + 1)..] }, target);
        return new ReferenceCondition(FieldPath.Of(document, members[..(reference + 1)]).Pointer, target.Type, rest, method, options);
    }

    private sealed class Optional(Condition condition, IReadOnlyList<int> parameters, MethodSignature method) : Condition
    {
        public override bool IsSkipped(object?[] arguments) => parameters.All(position => method.IsSkipped(arguments, position));

        public override ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments) => condition.BindAsync(store, arguments);
    }
}
