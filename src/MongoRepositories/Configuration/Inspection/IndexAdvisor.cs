using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Queries;
using MongoRepositories.Repositories;

namespace MongoRepositories.Configuration;

/// <summary>Compares a repository's queries with the indexes that are declared for its collection.</summary>
internal sealed class IndexAdvisor(RepositoryDefinition repository, EntityModels data)
{
    private readonly DocumentModel _entity = repository.Entity.Document;

    public IEnumerable<IndexAdvice> Advise()
    {
        var indexes = Indexes();
        var methods = repository.Queries.Where(binder => binder.Method.Action != Grammar.QueryAction.Watch)
            .Select(binder => (Binder: binder, Branches: BranchesOf(binder))).ToList();
        var shared = SharedValues([.. methods.SelectMany(method => method.Branches)]);
        return methods.SelectMany(method => method.Branches
            .Where(branch => branch.Uses.Count > 0 && !indexes.Exists(index => index.Serves(branch, shared)))
            .Select(branch => Suggest(branch, method.Binder))
            .DistinctBy(advice => advice.Declaration));
    }

    // No server is asked, but a bool or an enum has few values, and only a value that many rows share needs its rows sorted and cut.
    private static HashSet<string> SharedValues(List<QueryBranch> branches)
    {
        var fewValues = branches.SelectMany(branch => branch.Uses).Where(use => use.HasFewValues);
        var cut = branches.Where(branch => branch.IsLimited && branch.Of(UseKind.Sort).Count > 0)
            .SelectMany(branch => branch.Of(UseKind.Equality));
        return [.. fewValues.Concat(cut).Select(use => use.Stored).Where(field => field != ElementNames.Id)];
    }

    private List<QueryBranch> BranchesOf(QueryBinder binder)
    {
        var attribute = binder.Signature.Declared<IgnoreQueryFiltersAttribute>();
        var ignored = attribute is null ? IgnoredFilters.None : IgnoredFilters.Named(attribute.Names);
        var tenant = Restricting(repository.Entity.Tenant, QueryFilterNames.Tenant);
        var softDelete = Restricting(repository.Entity.SoftDelete, QueryFilterNames.SoftDelete);
        return [.. new FieldUses(binder, _entity).Branches().Select(branch => branch with { Tenant = tenant, SoftDelete = softDelete })];

        MemberModel? Restricting(RestrictingMember? marked, string filter) =>
            marked is { Subtypes: null } && !ignored.Contains(filter) ? marked.Member : null;
    }

    private List<IndexCandidate> Indexes() =>
    [
        new(new BsonDocument { { "key", new BsonDocument(ElementNames.Id, 1) }, { "unique", true } }),
        .. data.Registered.Values.Where(entity => entity.Document.Collection == _entity.Collection)
            .SelectMany(entity => entity.Indexes.All.SelectMany(index => index.Forms), (_, form) => form.Specification)
            .Select(index => new IndexCandidate(index)),
    ];

    // A page or a window has the id as its last sort key. Unsorted, that is not put ahead of a range, which narrows the search.
    private IEnumerable<FieldUse> TieBreaker(QueryBranch branch, QueryBinder binder)
    {
        var isPaged = (binder.Method.Special.Page ?? binder.Method.Special.Scroll) is not null;
        var isWorthKey = branch.Of(UseKind.Sort).Count > 0 || branch.Of(UseKind.Range).Count == 0;
        return isPaged && isWorthKey && _entity.Id is { } id ? [new(UseKind.Sort, id.Name, ElementNames.Id)] : [];
    }

    private IndexAdvice Suggest(QueryBranch branch, QueryBinder binder)
    {
        FieldUse[] tenant = branch.Tenant is { } member ? [new(UseKind.Equality, member.Name, member.ElementName)] : [];
        List<FieldUse> uses = [.. tenant, .. branch.Uses, .. TieBreaker(branch, binder)];

        // MongoDB cannot index two arrays together.
        var ordered = uses.OrderBy(use => use.Kind).DistinctBy(use => use.Stored).ToList();
        ordered = ordered.FindAll(use => !use.IsArray || use == ordered.Find(one => one.IsArray));

        var owner = _entity.Type.Display();
        var (keys, declaration) = uses.MaxBy(use => use.Kind) switch
        {
            { Kind: UseKind.Text } => (new BsonDocument("$**", "text"), $"[TextIndexed] on the members of {owner} to search"),
            { Kind: UseKind.Near or UseKind.Within } geo =>
                (new BsonDocument(geo.Stored, "2dsphere"), $"[GeoSpatialIndexed] on {owner}.{geo.Property}"),
            _ => (new BsonDocument(ordered.Select(use => new BsonElement(use.Stored, use.Direction))),
                $"[CompoundIndex({string.Join(", ", ordered.Select(AsArgument))}{CollationOf(binder, ordered)})] on {owner}"),
        };
        return new(repository.Interface, binder.Signature.Method, _entity.Collection, keys, declaration);
    }

    // An index compares text only by its own collation.
    private static string CollationOf(QueryBinder binder, List<FieldUse> keys) =>
        binder.Options.Collation is { } collation && keys.Exists(key => key.IsText)
            ? $", Collation = \"{collation.ToBsonDocument().ToJson().Replace('"', '\'')}\""
            : "";

    private static string AsArgument(FieldUse key) => $"\"{(key.Direction < 0 ? "-" : "")}{key.Property}\"";
}
