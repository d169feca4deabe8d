using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Json;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>The indexes that the classes of a collection declare, as the <c>createIndexes</c> command takes them.</summary>
internal sealed class DeclaredIndexes
{
    private readonly DocumentModel _root;
    private readonly List<BsonDocument> _specifications = [];
    private readonly BsonDocument _weights = [];
    private readonly HashSet<DocumentModel> _enclosing = [];

    public DeclaredIndexes(DocumentModel entity)
    {
        // Every class of a shared collection must come to the same indexes.
        _root = Reflect.Lineage(entity.Type).Concat(entity.Type.GetInterfaces())
            .Where(type => entity.SharesCollection
                && entity.Mapping.Annotations.Of(type).OfType<DocumentAttribute>().Any(one => one.Collection == entity.Collection))
            .Select(type => entity.Mapping.CodecFor(type).Document).LastOrDefault() ?? entity;
        Collect(FieldPath.Root(_root), isOptional: false, textWeight: null);
        AddTextIndex();
        Specifications = [.. _specifications.Distinct()];
        Problems.AddRange(Specifications.GroupBy(index => index["name"]).Where(same => same.Count() > 1)
            .Select(same => $"{_root.Type.Display()}: two different indexes are named '{same.Key}'. Give each a Name of its own."));
    }

    public IReadOnlyList<BsonDocument> Specifications { get; }

    public List<string> Problems { get; } = [];

    private IEnumerable<T> OnClass<T>(DocumentModel document) =>
        Reflect.Lineage(document.Type).SelectMany(_root.Mapping.Annotations.Of).OfType<T>();

    // Below [IgnoreIndexes], only the weight of a [TextIndexed] further out still counts.
    private void Collect(FieldPath parent, bool isOptional, int? textWeight, bool isIgnored = false)
    {
        var declared = parent.Codec.Leaf.Document;
        if (declared is null || parent.Codec.Leaf is IReferenceCodec || !_enclosing.Add(declared))
        {
            return;
        }

        // What only a subtype has is missing from the other documents, which a unique index must not count as equal.
        var models = declared.Family.Models.Prepend(declared).Distinct().ToList();
        foreach (var member in models.SelectMany(model => model.Members)
            .DistinctBy(member => (member.ElementName, member.Storage.DeclaringType)))
        {
            var inSubtype =
                !models.TrueForAll(model => model.Type.IsAbstract || model.Members.Any(one => one.ElementName == member.ElementName));
            inSubtype |= !declared.Type.IsAssignableTo(member.Storage.DeclaringType);
            CollectMember(parent, member, isOptional || inSubtype, textWeight, isIgnored);
        }

        foreach (var model in isIgnored ? [] : models)
        {
            foreach (var index in OnClass<CompoundIndexAttribute>(model))
            {
                AddCompound(parent, model, index, isOptional
                    || !OnClass<CompoundIndexAttribute>(declared).Any(one => one.Keys.SequenceEqual(index.Keys)));
            }
        }

        _enclosing.Remove(declared);
    }

    private void CollectMember(FieldPath parent, MemberModel member, bool isOptional, int? textWeight, bool isIgnored)
    {
        var path = parent.Then(member);
        var attributes = isIgnored ? [] : member.Attributes;
        var origin = $"{member.Storage.DeclaringType!.Display()}.{member.Name}";
        foreach (var index in attributes.OfType<IndexedAttribute>().Where(_ => path.Stored != ElementNames.Id))
        {
            var keys = new BsonDocument(path.Pointer.Stored, index.Direction == Direction.Descending ? -1 : 1);
            var specification = Add(origin, keys, index, isOptional, PartialFilter(origin, parent, index.PartialFilter));
            specification.Add("expireAfterSeconds", index.ExpireAfterSeconds, index.ExpireAfterSeconds >= 0);
            var type = Nullable.GetUnderlyingType(path.Codec.Leaf.Type) ?? path.Codec.Leaf.Type;
            if (index.ExpireAfterSeconds >= 0
                && !(type.IsValueType && path.Codec.Leaf.ToBsonValue(Activator.CreateInstance(type)).IsBsonDateTime))
            {
                Problems.Add(
                    $"{origin}: ExpireAfterSeconds needs a member that is stored as a date, or nothing would ever expire. Move it to one.");
            }
        }

        foreach (var index in attributes.OfType<GeoSpatialIndexedAttribute>())
        {
            var keys = new BsonDocument(path.Stored, index.Kind == GeoIndexKind.Flat ? "2d" : "2dsphere");
            Add(origin, keys, new IndexedAttribute { Name = index.Name }, isOptional: false, partial: null);
            if (index.Kind == GeoIndexKind.Flat
                ? path.Codec.Leaf.Kind == ValueKind.Geo : path.Codec.Kind is ValueKind.Text or ValueKind.Boolean)
            {
                Problems.Add($"{origin}: this geospatial index cannot hold {member.Type.Display()}. "
                    + "Use a GeoPoint with the default kind, or a pair of numbers.");
            }
        }

        var own = attributes.OfType<TextIndexedAttribute>().FirstOrDefault();
        textWeight = own?.Weight ?? textWeight;
        if (textWeight is { } weight && !member.IsId && path.Codec.Leaf.Kind is ValueKind.Text or ValueKind.Any)
        {
            _weights[path.Stored] = weight;
        }

        if (own is not null
            && (own.Weight is < 1 or > 99_999 || path.Codec.Leaf.Kind is not (ValueKind.Text or ValueKind.Any or ValueKind.Document)))
        {
            Problems.Add(
                $"{origin}: [TextIndexed] needs text, or an object with text in it, and a Weight from 1 to 99,999. Correct or remove it.");
        }

        Collect(path, isOptional, textWeight, isIgnored || member.Has<IgnoreIndexesAttribute>());
    }

    private void AddCompound(FieldPath parent, DocumentModel model, CompoundIndexAttribute index, bool isOptional)
    {
        var (keys, inSubtype) = (new BsonDocument(), new BsonDocument());
        try
        {
            foreach (var key in index.Keys)
            {
                var stored = PathResolver.Parse(model, (key ?? "").TrimStart('-')).Pointer.Stored;
                keys[parent.Join(stored)] = key!.StartsWith('-') ? -1 : 1;
                if (!parent.Codec.Leaf.Document!.Members.Any(member => member.ElementName == stored.Split('.')[0]))
                {
                    inSubtype[parent.Join(stored)] = new BsonDocument("$exists", true);
                }
            }
        }
        catch (UnknownPropertyException unknown)
        {
            Problems.Add($"{model.Type.Display()}: in [CompoundIndex], {unknown.Message} Give each key as a property path, "
                + "with '-' before it if it is descending.");
            return;
        }

        if (keys.ElementCount != index.Keys.Count || keys.ElementCount is 0 or > Limits.SortKeys)
        {
            Problems.Add($"{model.Type.Display()}: [CompoundIndex] needs 1 to {Limits.SortKeys} different properties. Correct its keys.");
        }

        // Sparse is no help where other subtypes have some of the keys, as it leaves out only documents that have none.
        var isMixed = index is { Unique: true, Sparse: false } && inSubtype.ElementCount > 0 && inSubtype.ElementCount < keys.ElementCount;
        var partial = PartialFilter(model.Type.Display(), parent, index.PartialFilter) ?? (isMixed ? inSubtype : null);
        Add(model.Type.Display(), keys, index, isOptional, partial);
    }

    private BsonDocument Add(string origin, BsonDocument keys, IndexOptionsAttribute options, bool isOptional, BsonDocument? partial)
    {
        if (options is { Sparse: true, PartialFilter: not null })
        {
            Problems.Add($"{origin}: an index cannot be both sparse and partial. Put $exists in its PartialFilter instead.");
        }

        if (options.Name is "" or "*" or "_id_")
        {
            Problems.Add($"{origin}: an index cannot be named '{options.Name}'. Give it another Name, or none.");
        }

        _specifications.Add(new BsonDocument
        {
            { "key", keys },
            { "name", options.Name ?? string.Join('_', keys.Select(key => $"{key.Name}_{key.Value}")) },
            { "unique", true, options.Unique },
            { "sparse", true, options.Sparse || (options.Unique && isOptional && partial is null) },
            { "partialFilterExpression", partial, partial is not null },
        });
        return _specifications[^1];
    }

    private static BsonDocument Below(FieldPath parent, BsonDocument filter) => new(filter.Select(condition => condition switch
    {
        { Name: "$and" or "$or", Value: BsonArray parts } =>
            new BsonElement(condition.Name, new BsonArray(parts.Select(part => part is BsonDocument one ? Below(parent, one) : part))),
        _ => new(parent.Join(condition.Name), condition.Value),
    }));

    // Its names are those of the class that declares the index, wherever that is embedded.
    private BsonDocument? PartialFilter(string origin, FieldPath parent, string? json)
    {
        var declared = new DeclaredMethod(new Declaration { Filter = json }, parameters: []);
        Problems.AddRange(declared.Problems.Select(problem => $"{origin}: its PartialFilter is wrong. {problem.Message}"));
        try
        {
            var compiler = new JsonTemplate(
                new StoredPaths(parent.Codec.Leaf.Document!, allowsLookalikes: false),
                _root.Mapping,
                one => throw new JsonException("an index cannot have a placeholder. Write the value", one.Position));
            return declared.Filter is { } filter ? Below(parent, compiler.Compile(filter.Root)(default).AsBsonDocument) : null;
        }
        catch (JsonException mistake)
        {
            Problems.Add($"{origin}: its PartialFilter is wrong. {declared.Filter!.Source.Describe(mistake.Message, mistake.Position)}");
            return null;
        }
    }

    private void AddTextIndex()
    {
        if (_weights.ElementCount == 0)
        {
            return;
        }

        // By default the server takes any field named "language" for the language, and refuses a document whose value is none.
        var holder = _root.Family.SharedMember(member => member.Has<LanguageAttribute>());
        var hasOther = ModelGraph.DocumentsIn(_root.Codec, codec => codec.Document?.Family.Models ?? [])
            .Any(model => model.Members.Any(member => member.ElementName == "language"));
        _specifications.Add(new BsonDocument
        {
            { "key", new BsonDocument(_weights.Names.Select(name => new BsonElement(name, "text"))) },
            { "name", "text" },
            { "weights", _weights },
            { "default_language", OnClass<LanguageAttribute>(_root).FirstOrDefault()?.Name ?? "english" },
            { "language_override", holder?.ElementName ?? (hasOther ? "_language" : "language") },
        });
    }
}
