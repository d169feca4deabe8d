using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>Replaces the settings of a client that suit its other calls, but not a transaction.</summary>
internal static class TransactionDefaults
{
    public static TransactionOptions Complete(TransactionOptions given, MongoClientSettings client, bool isSharded)
    {
        // Without a snapshot each shard is read as of another moment, and half of another transaction can show.
        var readConcern = isSharded ? ReadConcern.Snapshot : NearestAllowed(client.ReadConcern);
        var waitsForCommit = (given.WriteConcern ?? client.WriteConcern).IsAcknowledged;
        return given.With(
            readPreference: ReadPreference.Primary,
            readConcern: given.ReadConcern ?? readConcern,
            writeConcern: waitsForCommit ? given.WriteConcern : WriteConcern.W1);
    }

    private static ReadConcern NearestAllowed(ReadConcern concern) => concern.Level switch
    {
        ReadConcernLevel.Linearizable => ReadConcern.Snapshot,
        ReadConcernLevel.Available => ReadConcern.Local,
        _ => concern,
    };
}
