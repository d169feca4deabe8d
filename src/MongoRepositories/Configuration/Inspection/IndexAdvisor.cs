using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Repositories;

namespace MongoRepositories.Configuration;

/// <summary>Compares a repository's queries with the indexes that are declared for its collection.</summary>
internal sealed class IndexAdvisor(RepositoryDefinition repository, EntityModels data)
{
    private readonly DocumentModel _entity = repository.Entity.Document;

    // A partial index serves only the queries that repeat its filter, so it is not counted on.
    private readonly List<BsonDocument> _indexes =
    [
        new(ElementNames.Id, 1),
        .. data.Registered.Values.Where(entity => entity.Document.Collection == repository.Entity.Document.Collection)
            .SelectMany(entity => entity.Indexes.All.SelectMany(index => index.Forms), (_, form) => form.Specification)
            .Where(index => !index.Contains("partialFilterExpression"))
            .Select(index => index["key"].AsBsonDocument),
    ];

    public IEnumerable<IndexAdvice> Advise() => repository.Queries.SelectMany(binder => new FieldUses(binder, _entity).Branches()
        .Where(uses => uses.Count > 0 && !_indexes.Exists(index => Serves(index, uses)))
        .Select(uses => Suggest(uses, binder.Signature.Method))
        .DistinctBy(advice => advice.Declaration));

    // An index narrows the search if its first key is tested. With no equality to narrow it by, giving the order is as good.
    private static bool Serves(BsonDocument index, List<FieldUse> uses)
    {
        var first = index.GetElement(0);
        if (uses.Exists(use => use.Kind == UseKind.Text))
        {
            return first.Value == "text";
        }

        if (uses.Find(use => use.Kind == UseKind.Near) is { } near)
        {
            return IsGeo(first) && first.Name == near.Stored;
        }

        return uses.Exists(use => Narrows(first, use))
            || (!uses.Exists(use => use.Kind == UseKind.Equality) && Orders(index, uses.FindAll(use => use.Kind == UseKind.Sort)));
    }

    private static bool Narrows(BsonElement key, FieldUse use) =>
        use.Kind != UseKind.Sort && use.Stored == key.Name && (use.Kind == UseKind.Within ? IsGeo(key) : key.Value.IsNumeric);

    // An index can be read in either direction.
    private static bool Orders(BsonDocument index, List<FieldUse> sort) =>
        sort.Count > 0 && sort.Count <= index.ElementCount && index.Values.All(direction => direction.IsNumeric)
        && sort.Zip(index).All(pair => pair.First.Stored == pair.Second.Name
            && pair.First.Direction * pair.Second.Value.ToInt32() == sort[0].Direction * index[0].ToInt32());

    private static bool IsGeo(BsonElement key) => key.Value == "2dsphere" || key.Value == "2d";

    private IndexAdvice Suggest(List<FieldUse> uses, System.Reflection.MethodInfo method)
    {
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
                $"[CompoundIndex({string.Join(", ", ordered.Select(AsArgument))})] on {owner}"),
        };
        return new(repository.Interface, method, _entity.Collection, keys, declaration);
    }

    private static string AsArgument(FieldUse key) => $"\"{(key.Direction < 0 ? "-" : "")}{key.Property}\"";
}
