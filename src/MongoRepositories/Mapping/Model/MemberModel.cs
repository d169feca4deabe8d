using System.Linq.Expressions;
using System.Reflection;
using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Attributes;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>A stored property or field.</summary>
internal sealed class MemberModel : IPropertyView
{
    public required string Name { get; init; }

    /// <summary>What holds the value: the member itself, or the field behind a get-only property.</summary>
    public required MemberInfo Storage { get; init; }

    public required string ElementName { get; init; }

    /// <summary>The elements that it was stored as before. Without the current one, the first that a document has is read.</summary>
    public IReadOnlyList<string> FormerNames { get; init; } = [];

    /// <summary>The current element, then the former ones.</summary>
    public IEnumerable<string> StoredNames => FormerNames.Prepend(ElementName);

    public required Codec Codec { get; init; }

    public required IReadOnlyList<Attribute> Attributes
    {
        get;
        init
        {
            field = value;
            Sequence = value.OfType<SequenceAttribute>().FirstOrDefault();
        }
    }

    /// <summary>Is found once, as every save asks for it.</summary>
    public SequenceAttribute? Sequence { get; private init; }

    public required bool WritesNull { get; init; }

    /// <summary>What the driver's attributes or class map say about it, if anything.</summary>
    public BsonMemberMap? DriverMap { get; init; }

    public Type Type => Codec.Type;

    public bool IsId => ElementName == ElementNames.Id;

    /// <summary>Whether an attribute makes it the id, and not just its name.</summary>
    public bool IsMarkedAsId =>
        IsId && Attributes.Any(one => one is IdAttribute or FieldAttribute or BsonIdAttribute or BsonElementAttribute);

    /// <summary>How it refers to other entities, if it or its items do.</summary>
    public IReferenceCodec? Reference => Codec.Leaf as IReferenceCodec;

    IValueView IPropertyView.Value => Codec;

    ITypeView? IPropertyView.ReferencedId => Reference?.Target.Id is { } id ? new ReflectedType(id.Type) : null;

    public Func<object, object?> Get { get => field ??= Reflect.Getter(Storage); init; }

    /// <summary>Assigns the member of a class in place, even if C# would not.</summary>
    public Action<object, object?> Set { get => field ??= CompileSetter(); init; }

    public bool Has<TAttribute>()
        where TAttribute : Attribute => Attributes.OfType<TAttribute>().Any();

    /// <summary>Whether this value of an id has yet to be given.</summary>
    public bool IsUnsetId(object? id) => Codec.IsUnsetId(id) || DriverMap?.IdGenerator?.IsEmpty(id) == true || LacksNumber(id);

    /// <summary>Whether it has a sequence, and this value of it is no number yet.</summary>
    public bool LacksNumber(object? value) => Sequence is not null && (Codec.IsEmpty(value) || IsNoNumber(Codec.ToBsonValue(value)));

    /// <summary>The same for a stored value.</summary>
    public static bool IsNoNumber(BsonValue stored) => stored.IsBsonNull || (stored.IsNumeric && stored.ToDouble() == 0);

    /// <summary>The same member under another name.</summary>
    public MemberModel Renamed(string name) => new()
    {
        Name = name,
        Storage = Storage,
        ElementName = ElementName,
        FormerNames = FormerNames,
        Codec = Codec,
        Attributes = Attributes,
        WritesNull = WritesNull,
    };

    /// <summary>The same member, read from another element in another way.</summary>
    public MemberModel ReadAs(string element, Codec codec, IReadOnlyList<Attribute> attributes, MemberModel? source = null) => new()
    {
        Name = Name,
        Storage = Storage,
        ElementName = element,
        FormerNames = source?.ElementName == element ? source.FormerNames : [],
        Codec = codec,
        Attributes = attributes,
        WritesNull = false,
    };

    private Action<object, object?> CompileSetter()
    {
        ParameterExpression owner = Expression.Parameter(typeof(object)), value = Expression.Parameter(typeof(object));
        var assignment = Reflect.Assign(Expression.Convert(owner, Storage.DeclaringType!), Storage, Expression.Convert(value, Type));
        return Expression.Lambda<Action<object, object?>>(assignment, owner, value).Compile();
    }
}
