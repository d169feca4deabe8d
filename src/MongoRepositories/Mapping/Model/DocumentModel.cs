using System.Reflection;
using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>A class, struct or interface that is stored as a document.</summary>
internal sealed class DocumentModel
{
    private readonly List<string> _problems = [];
    private readonly Lock _observing = new();
    private StrongBox<bool>? _mayRefuseValues;

    /// <param name="type">The type.</param>
    /// <param name="mapping">The registration's mapping.</param>
    /// <param name="converter">Makes the whole document of an entity, in place of its members.</param>
    public DocumentModel(Type type, MappingModel mapping, Codec? converter = null)
    {
        Type = type;
        Mapping = mapping;
        IsConverted = converter is not null;
        Codec = IsRaw ? BsonValueCodec<BsonDocument>.Instance
            : IsConverted ? Codec.Create(typeof(ConvertedEntityCodec<>), [type], this, converter)
            : Codec.Create(typeof(DocumentCodec<>), [type], this);

        var naming = Reflect.Lineage(type).Concat(type.GetInterfaces()).Where(owner => NamedBy(owner) is not null).ToList();
        Collection = naming.Count > 0 ? NamedBy(naming[0])! : mapping.Conventions.CollectionNaming.Apply(type.Name.Split('`')[0]);
        HasDeclaredCollection = naming.Count > 0;
        SharesCollection = naming.Exists(owner => owner != type && NamedBy(owner) == Collection);
        CollectionChoice = naming.Where(owner => NamedBy(owner) == Collection).Select(mapping.CollectionChoices.GetValueOrDefault)
            .FirstOrDefault(choice => choice is not null);

        string? NamedBy(Type owner) => mapping.Annotations.Of(owner).OfType<DocumentAttribute>().FirstOrDefault()?.Collection;
    }

    public Type Type { get; }

    public MappingModel Mapping { get; }

    public Codec Codec { get; }

    /// <summary>Whether a converter makes its document, so that its members are only the id and those with attributes.</summary>
    public bool IsConverted { get; }

    /// <summary>For an error about a property that is not among its members. It starts with a space, or is empty.</summary>
    public string ConverterAdvice => IsConverted
        ? $" A converter writes {Type.Display()}, so only its id and the properties that [Field] gives a stored name can be queried."
        : "";

    /// <summary>Where it is stored when it is an entity.</summary>
    public string Collection { get; }

    /// <summary>What chooses another collection for each call, if anything does.</summary>
    public CollectionChoice? CollectionChoice { get; }

    /// <summary>Whether it is the model of <see cref="RawDocuments"/>.</summary>
    public bool IsRaw => Type == typeof(BsonDocument);

    /// <summary>Whether it or a base type names that collection, rather than leaving it to the conventions.</summary>
    public bool HasDeclaredCollection { get; }

    /// <summary>Whether that is the collection of a base type, so that other classes' documents are there too.</summary>
    public bool SharesCollection { get; }

    /// <summary>In the order written.</summary>
    public IReadOnlyList<MemberModel> Members { get; private set; } = [];

    /// <summary>The member that keeps the elements that no other member has.</summary>
    public MemberModel? ExtraElements { get; private set; }

    /// <summary>Null for an abstract type, and for one with problems.</summary>
    public Creator? Creator { get; private set; }

    public InitialValues InitialValues => field ??= new(this);

    /// <summary>Whether its constructor or a setter could throw for a stored value.</summary>
    public bool MayRefuseValues => (_mayRefuseValues ??= new(LoadingCode.MayRefuseValues(this))).Value;

    /// <summary>What is wrong with this type itself.</summary>
    public IReadOnlyList<string> Problems => _problems;

    public TypeMarker Marker => field ??= TypeMarker.Of(Type, Mapping, SharesCollection);

    public SaveRules Saving => field ??= new(this);

    public LoadMemory Loaded => field ?? Interlocked.CompareExchange(ref field, new(this), null) ?? field;

    public TypeFamily Family
    {
        get => field ??= new TypeFamily(Type, Mapping);
        private set;
    }

    public MemberModel? Id =>
        field ??= Members.FirstOrDefault(member => member.IsId) ?? (Type.IsAbstract ? Family.SharedMember(member => member.IsId) : null);

    /// <summary>
    /// What a query can name: the members, the properties that show stored fields, the abstract properties that subtypes store, and
    /// <c>Id</c> for any id.
    /// </summary>
    public IReadOnlyList<MemberModel> QueryableMembers => field ??=
    [
        .. FieldViews.AddedTo(this)
            .Concat(Reflect.MembersOf(Type).OfType<PropertyInfo>()
                .Where(property => property.GetMethod is { IsAbstract: true })
                .Select(property => Family.SharedMember(property.Name))
                .OfType<MemberModel>())
            .Concat(Id is null ? [] : [Id.Renamed(nameof(Id))])
            .DistinctBy(member =>
                member.IsId && member.Name.Equals(nameof(Id), StringComparison.OrdinalIgnoreCase) ? nameof(Id) : member.Name),
    ];

    /// <summary>Those who are shown each object of exactly this class that is read.</summary>
    public IReadObserver[] ReadObservers { get; private set; } = [];

    private Dictionary<string, MemberModel> MembersByName =>
        field ??= QueryableMembers.DistinctBy(member => member.Name).ToDictionary(member => member.Name);

    public TObserver? Observer<TObserver>()
        where TObserver : class, IReadObserver => Array.Find(ReadObservers, observer => observer is TObserver) as TObserver;

    /// <summary>Gives this class's one observer of a kind, and adds it if there is none yet.</summary>
    public TObserver Observe<TObserver>(Func<TObserver> create)
        where TObserver : class, IReadObserver
    {
        lock (_observing)
        {
            if (Observer<TObserver>() is not { } observer)
            {
                observer = create();
                ReadObservers = [.. ReadObservers, observer];
            }

            return observer;
        }
    }

    public MemberModel? Member(string name) => MembersByName.GetValueOrDefault(name);

    public void MapMembers()
    {
        var members = new MemberMapper(this).Map();
        ExtraElements = members.Find(member => member.DriverMap is { } map && map.ClassMap.ExtraElementsMemberMap == map);
        Members = [.. members.Where(member => member != ExtraElements)];
        Creator = Type.IsAbstract || IsConverted ? null : Creator.Choose(this);
        if (IsConverted)
        {
            Family = new TypeFamily(Type, [this]);
        }
    }

    /// <summary>Makes this a model that only reads, with members that take the place of the type's own.</summary>
    public void MapAsProjection(Func<MemberModel, MemberModel> replace)
    {
        Members = new MemberMapper(this).Map().ConvertAll(member => replace(member));
        Creator = Creator.Choose(this);
        Family = new TypeFamily(Type, [this]);
    }

    /// <summary>Makes this a model that knows nothing of its documents but their id.</summary>
    public void MapAsRaw(MemberModel id) => (Members, Family) = ([id], new TypeFamily(Type, [this]));

    public void Refuse(string? member, string problem) =>
        _problems.Add($"{Type.Display()}{(member is null ? "" : ".")}{member}: {problem}");

    /// <summary>Writes an object of exactly this class where another type is declared.</summary>
    public BsonType WriteAs(ref BsonOutput output, object value, Type declared) =>
        ((IDocumentCodec)Codec).WriteExactly(ref output, value, marked: declared != Type || Marker.IsAlwaysWritten);
}
