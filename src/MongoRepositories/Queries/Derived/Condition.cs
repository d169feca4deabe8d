using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Queries;

/// <summary>A filter with holes for a method's arguments.</summary>
internal abstract class Condition
{
    public abstract ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments);

    /// <summary>The options are those of the reads that a condition on a referenced entity needs.</summary>
    public static Condition Of(
        IReadOnlyList<IReadOnlyList<Criterion>> branches, DocumentModel document, MethodSignature method, QueryOptions options) =>
        new Alternatives([.. branches.Select(branch => branch.Select(criterion => Of(criterion, document, method, options)).ToArray())]);

    private static Condition Of(Criterion criterion, DocumentModel document, MethodSignature method, QueryOptions options)
    {
        var members = criterion.Path.Cast<MemberModel>().ToList();
        var reference = members.FindIndex(member => member.Reference is not null);
        if (reference < 0 || reference == members.Count - 1 || (reference == members.Count - 2 && members[^1].IsId))
        {
            return criterion.Keyword == Keyword.Within
                ? new WithinCondition(FieldPath.Of(document, members).Stored, criterion.Parameters[0], method)
                : new KeywordCondition(criterion, document, method);
        }

        var target = members[reference].Reference!.Target;
        var rest = Of(criterion with { Path = members[(reference + 1)..] }, target, method, options);
        return new ReferenceCondition(FieldPath.Of(document, members[..(reference + 1)]).Pointer, target.Type, rest, method, options);
    }

    private sealed class Alternatives(Condition[][] branches) : Condition
    {
        public override async ValueTask<BsonDocument> BindAsync(EntityStore store, object?[] arguments)
        {
            var filters = new BsonDocument[branches.Length];
            for (var branch = 0; branch < branches.Length; branch++)
            {
                var parts = new BsonDocument[branches[branch].Length];
                for (var part = 0; part < parts.Length; part++)
                {
                    parts[part] = await branches[branch][part].BindAsync(store, arguments).ConfigureAwait(false);
                }

                filters[branch] = parts is [var only] ? only : BsonFilter.And(parts);
            }

            return filters.Length == 0 ? [] : BsonFilter.Or(filters);
        }
    }
}
