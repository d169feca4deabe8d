using System.Buffers.Binary;
using System.ComponentModel.DataAnnotations;
using MongoDB.Bson;

namespace MongoRepositories.Mapping;

/// <summary>
/// A <c>[Timestamp] byte[]</c>. Its eight bytes are stored as a number, the highest first, so that an update can raise it on the server.
/// </summary>
internal sealed class RowVersionCodec : Codec<byte[]?>
{
    public static bool Suits(FoundMember member) => Reflect.TypeOf(member.Storage) == typeof(byte[])
        && member.Attributes.Exists(one => one is TimestampAttribute)
        && member.Attributes.Exists(one => one is VersionAttribute);

    public static byte[] Next(byte[]? current) =>
        BytesOf(current is { Length: sizeof(long) } ? BinaryPrimitives.ReadInt64BigEndian(current) + 1 : 1);

    /// <summary>The binary that the same version was stored as while the member was an ordinary one.</summary>
    public static BsonValue AsBinary(BsonValue version) =>
        version.IsBsonBinaryData ? version : new BsonBinaryData(version.IsBsonNull ? [] : BytesOf(version.ToInt64()));

    public override bool IsDefault(object? value) => value is null or byte[] { Length: 0 };

    public override byte[]? Read(ref BsonInput input, BsonType type) => type switch
    {
        BsonType.Int64 => BytesOf(input.ReadInt64()),
        BsonType.Int32 => BytesOf(input.ReadInt32()),
        BsonType.Binary => input.ReadValue(type).AsBsonBinaryData.Bytes,
        _ => NullOrMismatch(type),
    };

    public override BsonType Write(ref BsonOutput output, byte[]? value) => value switch
    {
        null or [] => BsonType.Null,
        { Length: sizeof(long) } => output.WriteInt64(BinaryPrimitives.ReadInt64BigEndian(value)),
        _ => output.WriteValue(new BsonBinaryData(value)),
    };

    private static byte[] BytesOf(long number)
    {
        var bytes = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(bytes, number);
        return bytes;
    }
}
