using MongoDB.Bson;
using MongoDB.Bson.Serialization;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>How the values of one type are stored. Documents, query arguments and examples all go through it.</summary>
internal abstract class Codec : IValueView
{
    public abstract Type Type { get; }

    public virtual ValueKind Kind => ValueKind.Scalar;

    /// <summary>The items of a collection, or the values of a dictionary.</summary>
    public virtual Codec? Item => null;

    /// <summary>The members of a document, or of the entity that a reference points to.</summary>
    public virtual DocumentModel? Document => null;

    /// <summary>This codec for the driver's LINQ provider and builders.</summary>
    public abstract IBsonSerializer Serializer { get; }

    /// <summary>Why the type cannot be stored, if it cannot.</summary>
    public virtual string? Problem => Item?.Problem;

    /// <summary>Whether text of 24 hex digits is written as an ObjectId, so that a match must look for both forms.</summary>
    public virtual bool IsTextOrObjectId => false;

    /// <summary>Null unless this is a wrapper that is stored as its value, or the nullable form of one.</summary>
    public virtual IWrapperCodec? Wrapper => null;

    /// <summary>
    /// Whether it is stored as an int or a long, also behind a nullable, a wrapper or a converter. <see cref="FromBsonValue"/> then makes
    /// one from a number, and <see cref="IsEmpty"/> tells whether it has been given one.
    /// </summary>
    public virtual bool IsWholeNumber => false;

    /// <summary>Whether <see cref="EarlierForm"/> can give one.</summary>
    public bool HasEarlierForm => Wrapper is not null || NonNullable is BigIntegerCodec;

    /// <summary>The type that a converter stores it as; null without one.</summary>
    public virtual Type? ConvertedTo => null;

    /// <summary>Whether an enum, a number or a duration is stored as text, which the server orders alphabetically.</summary>
    public bool LosesOrder => Kind == ValueKind.Text && (Wrapper?.Value.Type ?? Nullable.GetUnderlyingType(Type) ?? Type) is var type
        && (type.IsEnum || Numbers.IsNumeric(type) || type == typeof(TimeSpan));

    /// <summary>The codec of a single value: this one, or that of the innermost items of a collection.</summary>
    public Codec Leaf => Kind == ValueKind.Collection && Item is { } item ? item.Leaf : Uncast;

    /// <summary>The codec that does the work, where this one only presents its values under another type.</summary>
    public virtual Codec Uncast => this;

    /// <summary>The codec of a nullable struct's value; for any other type, this one.</summary>
    public virtual Codec NonNullable => this;

    /// <summary>What a path can name inside it: the members of a document, or the value of a wrapper.</summary>
    public IReadOnlyList<MemberModel> Parts => Wrapper is { } wrapper ? [wrapper.Value] : Document?.QueryableMembers ?? [];

    ITypeView IValueView.Type => field ??= new ReflectedType(Type);

    IValueView? IValueView.Item => Kind == ValueKind.Collection ? Item : null;

    IReadOnlyList<IPropertyView> IValueView.Properties => Parts;

    /// <summary>Creates a codec of a generic class, for type arguments that are known only at run time.</summary>
    public static Codec Create(Type definition, Type[] typeArguments, params object?[] arguments) =>
        Reflect.Create<Codec>(definition, typeArguments, arguments);

    public abstract BsonValue ToBsonValue(object? value);

    public abstract object? FromBsonValue(BsonValue value);

    public abstract byte[] ToBytes(object value);

    /// <summary>Writes a value, and lends its bytes to <paramref name="use"/>.</summary>
    public abstract TResult LendBytes<TState, TResult>(object value, TState state, Func<ArraySegment<byte>, BsonType, TState, TResult> use);

    public abstract object? ReadBoxed(ref BsonInput input, BsonType type);

    public abstract BsonType WriteBoxed(ref BsonOutput output, object? value);

    /// <summary>Whether the value is null or the default of its type.</summary>
    public abstract bool IsDefault(object? value);

    /// <summary>Whether a member that the library fills in, such as a tenant or an author, has no value yet.</summary>
    public virtual bool IsEmpty(object? value) => value is "" || IsDefault(value);

    /// <summary>The form in which a written value may have been stored before, or by Spring Data; null if there is none.</summary>
    public virtual BsonValue? EarlierForm(BsonValue written) => null;

    /// <summary>The codec for an id of this type.</summary>
    public virtual Codec AsId() => this;

    /// <summary>A fresh id, or null if ids of this type are not generated.</summary>
    public virtual object? NewId() => null;

    /// <summary>Whether an id of this type has yet to be given.</summary>
    public virtual bool IsUnsetId(object? id) => IsDefault(id);

    /// <summary>The same collection, dictionary or nullable, with its items stored another way.</summary>
    public virtual Codec WithItem(Codec item) => throw new NotSupportedException($"{Type} has no items.");
}

internal abstract class Codec<T> : Codec
{
    public sealed override Type Type => typeof(T);

    public sealed override IBsonSerializer Serializer => field ??= CreateSerializer();

    /// <summary>How a value is spelt as a dictionary key; null if it cannot be one.</summary>
    public virtual KeyFormat<T>? Keys => Kind == ValueKind.Text
        ? new(key => ToBsonValue(key).AsString, name => Transcoder.Read(this, name, collection: null))
        : null;

    public abstract T Read(ref BsonInput input, BsonType type);

    /// <summary>Writes the value alone, and returns the type that its element must be given.</summary>
    public abstract BsonType Write(ref BsonOutput output, T value);

    public override BsonValue ToBsonValue(object? value) => value is null
        ? BsonNull.Value
        : Transcoder.Write(this, (T)value, 0, static (bytes, type, _) => new BsonInput(bytes).ReadValue(type));

    public sealed override object? FromBsonValue(BsonValue value) => Transcoder.Read(this, value, collection: null);

    public sealed override byte[] ToBytes(object value) => Transcoder.Write(this, (T)value, 0, static (bytes, _, _) => bytes.ToArray());

    public sealed override TResult LendBytes<TState, TResult>(
        object value, TState state, Func<ArraySegment<byte>, BsonType, TState, TResult> use) =>
        Transcoder.Write(this, (T)value, state, use);

    public sealed override object? ReadBoxed(ref BsonInput input, BsonType type) => Read(ref input, type);

    public sealed override BsonType WriteBoxed(ref BsonOutput output, object? value) =>
        value is null ? BsonType.Null : Write(ref output, (T)value);

    public override bool IsDefault(object? value) =>
        value is null
        || (typeof(T).IsValueType
            && (WrapperAccess<T>.Instance?.IsDefault((T)value) ?? EqualityComparer<T>.Default.Equals((T)value, default)));

    protected virtual IBsonSerializer CreateSerializer() => new CodecSerializer<T>(this);

    /// <summary>What a reader returns for any type that it has no case for.</summary>
    protected static T NullOrMismatch(BsonType type) =>
        type is BsonType.Null or BsonType.Undefined && default(T) is null ? default! : throw ValueException.Mismatch(type, typeof(T));
}

internal sealed record KeyFormat<T>(Func<T, string> Format, Func<string, T> Parse);
