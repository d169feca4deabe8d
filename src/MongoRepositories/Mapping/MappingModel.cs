using System.Collections.Concurrent;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>The codecs of one registration. Each is made on first use, and never changes.</summary>
internal sealed class MappingModel
{
    private const int DeepestGenericNesting = 16;

    private readonly MappingOptions _options;
    private readonly Lock _building = new();
    private readonly ConcurrentDictionary<Type, Codec> _ready = [];
    private readonly ConcurrentDictionary<Type, DocumentModel> _convertedEntities = [];
    private readonly Dictionary<Type, Codec?> _unfinished = [];
    private readonly Queue<DocumentModel> _withoutMembers = [];

    public MappingModel(MappingOptions options)
    {
        _options = options;
        foreach (var choice in options.CollectionChoices.Values)
        {
            choice.Declare(options);
        }

        KnownTypes = new KnownTypes(options);
    }

    public MappingConventions Conventions => _options.Conventions;

    public Annotations Annotations => _options.Annotations;

    public WarningLog Warnings => _options.Warnings;

    public bool KeepsUnknownElements => _options.KeepsUnknownElements;

    public bool Validates => _options.Validates;

    public bool MatchesAsLoaded => _options.MatchesAsLoaded;

    public IReadOnlyDictionary<Type, CollectionChoice> CollectionChoices => _options.CollectionChoices;

    public KnownTypes KnownTypes { get; }

    public Codec<T> CodecFor<T>() => (Codec<T>)CodecFor(typeof(T));

    public Codec CodecFor(Type type)
    {
        if (_ready.TryGetValue(type, out var codec))
        {
            return codec;
        }

        lock (_building)
        {
            return _unfinished.Count > 0 ? Begin(type) : Complete(type);
        }
    }

    /// <summary>The members of a type that is stored whole: as an entity, a row or a subtype. A wrapper is a document there too.</summary>
    public DocumentModel? DocumentOf(Type type) => CodecFor(type) is var codec ? codec.Document ?? codec.Wrapper?.Nested.Document : null;

    /// <summary>The same for an entity, whose document may also be made by a converter. Embedded, such a class is one value.</summary>
    public DocumentModel? EntityOf(Type type) => CodecFor(type).ConvertedTo == typeof(MongoDB.Bson.BsonDocument)
        ? _convertedEntities.GetOrAdd(type, MapConverted)
        : DocumentOf(type);

    /// <summary>Whether the driver's own rules would store it otherwise, or not at all.</summary>
    public bool IsCustomized(Type type) => _options.Custom.ContainsKey(type) || type == typeof(System.Numerics.BigInteger)
        || (MayUnwrap(type) && CodecFor(type) is IWrapperCodec);

    public bool MayUnwrap(Type type) =>
        _options.UnwrapsSingleValues && !Reflect.IsFramework(type)
        && !_options.KeptAsDocuments.Contains(type) && !_options.Custom.ContainsKey(type);

    /// <summary>The classes that a member of type <c>object</c> can hold.</summary>
    public TypeFamily FamilyOfObject() => new(typeof(object), this);

    /// <summary>Members are mapped later, so that types can refer to each other without recursion.</summary>
    public Codec NewDocument(Type type)
    {
        var document = new DocumentModel(type, this);
        _withoutMembers.Enqueue(document);
        return document.Codec;
    }

    private DocumentModel MapConverted(Type type)
    {
        var document = new DocumentModel(type, this, CodecFor(type));
        document.MapMembers();
        return document;
    }

    // Other threads see a codec only when everything that it can reach is whole.
    private Codec Complete(Type type)
    {
        try
        {
            var codec = Begin(type);
            while (_withoutMembers.TryDequeue(out var document))
            {
                document.MapMembers();
            }

            foreach (var (built, finished) in _unfinished)
            {
                _ready[built] = finished!;
            }

            return codec;
        }
        finally
        {
            _unfinished.Clear();
            _withoutMembers.Clear();
        }
    }

    private Codec Begin(Type type)
    {
        if (_ready.TryGetValue(type, out var codec) || (_unfinished.TryGetValue(type, out codec) && codec is not null))
        {
            return codec;
        }

        if (Nesting(type) > DeepestGenericNesting || !_unfinished.TryAdd(type, null))
        {
            return CodecFactory.Unsupported(
                type, $"{type.Display()} is defined in terms of itself without end. Hold its items in a property.");
        }

        return _unfinished[type] = _options.Custom.TryGetValue(type, out var custom)
            ? custom(stored => stored == type ? CodecFactory.Create(type, this) : Begin(stored))
            : CodecFactory.Create(type, this);
    }

    private static int Nesting(Type type) =>
        type.HasElementType ? Nesting(type.GetElementType()!) + 1 : type.GenericTypeArguments.Select(Nesting).DefaultIfEmpty(-1).Max() + 1;
}
