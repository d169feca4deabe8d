using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds the indexes that the classes of a collection declare.</summary>
internal sealed class DeclaredIndexes
{
    private readonly DocumentModel _root;
    private readonly IndexOptionsReader _options;
    private readonly List<DeclaredIndex> _found = [];
    private readonly BsonDocument _weights = [];
    private readonly HashSet<DocumentModel> _enclosing = [];

    public DeclaredIndexes(DocumentModel entity)
    {
        // Every class of a shared collection must come to the same indexes.
        _root = Reflect.Lineage(entity.Type).Concat(entity.Type.GetInterfaces())
            .Where(type => entity.SharesCollection
                && entity.Mapping.Annotations.Of(type).OfType<DocumentAttribute>().Any(one => one.Collection == entity.Collection))
            .Select(type => entity.Mapping.DocumentOf(type)).LastOrDefault() ?? entity;
        _options = new(_root.Mapping, Problems);
        Collect(FieldPath.Root(_root), isOptional: false, textWeight: null);
        if (_weights.ElementCount > 0)
        {
            _found.Add(TextIndex.Of(_root, _weights, [.. OnClass<Attribute>(_root)]));
        }

        All = [.. _found.DistinctBy(index => index.Specification).Select(Adjust).SelectMany(new UniqueScopes(_root).Of)];
        Problems.AddRange(All.GroupBy(index => index.Specification["name"]).Where(same => same.Count() > 1)
            .Select(same => $"{_root.Type.Display()}: two different indexes are named '{same.Key}'. Give each a Name of its own."));
    }

    public IReadOnlyList<DeclaredIndex> All { get; }

    public SparseLists SparseLists => field ??= new(All);

    public List<string> Problems { get; } = [];

    /// <summary>The rules that change an index from what its attribute says. Each keeps the earlier form among the substitutes.</summary>
    private DeclaredIndex Adjust(DeclaredIndex index) => SparseIndexes.LeaveOutAbsentValues(index, _root);

    private IEnumerable<T> OnClass<T>(DocumentModel document) => _root.Mapping.Annotations.WithInherited(document.Type).OfType<T>();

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
            var path = parent.Then(member);
            var weight = AddIndexesAt(parent, path, isIgnored ? [] : member.Attributes, isOptional || inSubtype, textWeight);
            Collect(path, isOptional || inSubtype, weight, isIgnored || member.Has<IgnoreIndexesAttribute>());
        }

        foreach (var model in isIgnored ? [] : models)
        {
            foreach (var index in OnClass<CompoundIndexAttribute>(model))
            {
                AddCompound(parent, model, index, isOptional
                    || !OnClass<CompoundIndexAttribute>(declared).Any(one => one.Keys.SequenceEqual(index.Keys)));
            }

            foreach (var nested in OnClass<NestedIndexAttribute>(model))
            {
                var inSubtype = !OnClass<NestedIndexAttribute>(declared).Any(one => ReferenceEquals(one, nested));
                AddNested(parent, model, nested, isOptional || inSubtype);
            }
        }

        _enclosing.Remove(declared);
    }

    private void AddNested(FieldPath parent, DocumentModel model, NestedIndexAttribute nested, bool isOptional)
    {
        try
        {
            var inside = PathResolver.Parse(model, nested.Path);
            var path = inside with { Stored = parent.Join(inside.Stored) };
            Collect(path, isOptional, AddIndexesAt(parent, path, [nested.Index], isOptional, textWeight: null), isIgnored: true);
        }
        catch (UnknownPropertyException unknown)
        {
            Problems.Add($"{model.Type.Display()}: in the index on {nested.Path}, {unknown.Message} Index a path that is stored.");
        }
    }

    /// <summary>Adds the indexes on one path, which the parent's class declares. Returns the text weight of what is below.</summary>
    private int? AddIndexesAt(FieldPath parent, FieldPath path, IReadOnlyList<Attribute> attributes, bool isOptional, int? textWeight)
    {
        var member = path.Member!;
        var origin = $"{member.Storage.DeclaringType!.Display()}.{member.Name}";
        foreach (var index in attributes.OfType<IndexedAttribute>().Where(_ => path.Stored != ElementNames.Id))
        {
            var keys = new BsonDocument(path.Pointer.Stored, index.Direction == Direction.Descending ? -1 : 1);
            var partial = _options.PartialFilter(origin, parent, index);
            var specification = _options.Read(origin, keys, index, isOptional, partial);
            specification.Add("expireAfterSeconds", index.ExpireAfterSeconds, index.ExpireAfterSeconds >= 0);
            Add(specification, index, [member]);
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
            var options = new IndexedAttribute { Name = index.Name };
            Add(_options.Read(origin, keys, options, isOptional: false, partial: null), options, [member]);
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

        return textWeight;
    }

    private void AddCompound(FieldPath parent, DocumentModel model, CompoundIndexAttribute index, bool isOptional)
    {
        var (keys, inSubtype) = (new BsonDocument(), new BsonDocument());
        List<MemberModel?> members = [];
        try
        {
            foreach (var key in index.Keys)
            {
                var path = PathResolver.Parse(model, (key ?? "").TrimStart('-'));
                var stored = path.Pointer.Stored;
                members.Add(path.Member);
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
        var partial = _options.PartialFilter(model.Type.Display(), parent, index) ?? (isMixed ? inSubtype : null);
        Add(_options.Read(model.Type.Display(), keys, index, isOptional, partial), index, [.. members.OfType<MemberModel>()]);
    }

    private void Add(BsonDocument specification, IndexOptionsAttribute options, List<MemberModel> members)
    {
        List<Attribute> attributes = [.. members.SelectMany(member => member.Attributes), .. OnClass<Attribute>(_root)];
        _found.Add(new(specification, attributes) { OptionalMembers = options is { Unique: true, Sparse: true } ? members : [] });
    }
}
