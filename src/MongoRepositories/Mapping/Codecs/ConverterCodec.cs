using MongoDB.Bson;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>Stores a value as another type. The user's functions never see null.</summary>
internal sealed class ConverterCodec<T, TStored>(Codec<TStored> stored, Func<T, TStored> write, Func<TStored, T> read) : Codec<T>
{
    public override ValueKind Kind => stored.Kind is ValueKind.Text or ValueKind.Geo ? stored.Kind : ValueKind.Scalar;

    public override string? Problem => stored.Problem;

    public override bool IsTextOrObjectId => stored.IsTextOrObjectId;

    public override bool IsWholeNumber => stored.IsWholeNumber;

    public override Type ConvertedTo => typeof(TStored);

    public override KeyFormat<T>? Keys =>
        stored.Keys is { } keys ? new(key => keys.Format(write(key)), name => read(keys.Parse(name))) : null;

    public override T Read(ref BsonInput input, BsonType type) => type is BsonType.Null or BsonType.Undefined
        ? default(T) is null || default(TStored) is null ? default! : NullOrMismatch(type)
        : read(stored.Read(ref input, type));

    public override BsonType Write(ref BsonOutput output, T value) =>
        value is null ? BsonType.Null : stored.Write(ref output, write(value));

    public override Codec AsId() => new ConverterCodec<T, TStored>((Codec<TStored>)stored.AsId(), write, read);

    public override object? NewId() => stored.NewId() is TStored id ? read(id) : null;

    public override bool IsUnsetId(object? id) => IsDefault(id) || stored.IsUnsetId(write((T)id!));
}
