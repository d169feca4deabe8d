namespace MongoRepositories.Mapping;

/// <summary>The stored form of one list item, as it was loaded or last saved. The item's copies share it.</summary>
internal sealed class ItemOrigin(byte[] bytes, bool hasUnknown)
{
    public byte[] Bytes { get; set; } = bytes;

    /// <summary>Whether it was loaded with unknown elements. Otherwise it is remembered for its server-managed members.</summary>
    public bool HasUnknown => hasUnknown;
}
