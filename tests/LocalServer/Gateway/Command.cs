using MongoDB.Bson;

namespace LocalServer.Gateway;

/// <summary>A command's bytes, with the few fields read that decide where they go.</summary>
internal sealed class Command(byte[] bytes, byte[]? sequence) : IDisposable
{
    public static byte[] Ok => new BsonDocument("ok", 1.0).ToBson();

    public byte[] Bytes => bytes;

    /// <summary>The documents that a write sends beside its command.</summary>
    public byte[]? Sequence => sequence;

    public RawBsonDocument Document { get; } = new(bytes);

    public string Name => field ??= Document.GetElement(0).Name;

    public string Database => Document["$db"].AsString;

    public string? Session => Document.TryGetValue("lsid", out var session) ? SessionKey(session) : null;

    public bool InTransaction => Document.Contains("autocommit");

    public static string SessionKey(BsonValue session) => Convert.ToHexString(session["id"].AsBsonBinaryData.Bytes);

    public void Dispose() => Document.Dispose();
}
