using MongoDB.Driver;

namespace MongoRepositories.Server;

/// <summary>Replaces the settings of a client that suit its other calls, but with which no transaction can run.</summary>
internal static class TransactionDefaults
{
    public static TransactionOptions Complete(TransactionOptions given, MongoClientSettings client)
    {
        var waitsForCommit = (given.WriteConcern ?? client.WriteConcern).IsAcknowledged;
        return given.With(
            readPreference: ReadPreference.Primary,
            readConcern: given.ReadConcern ?? NearestAllowed(client.ReadConcern),
            writeConcern: waitsForCommit ? given.WriteConcern : WriteConcern.W1);
    }

    private static ReadConcern NearestAllowed(ReadConcern concern) => concern.Level switch
    {
        ReadConcernLevel.Linearizable => ReadConcern.Snapshot,
        ReadConcernLevel.Available => ReadConcern.Local,
        _ => concern,
    };
}
