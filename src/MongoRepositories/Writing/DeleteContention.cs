using MongoDB.Driver.Core.Servers;

namespace MongoRepositories.Writing;

/// <summary>
/// Keeps callers who each delete the first match from all going for the same document, again and again. Each reads a few candidates,
/// and has the server delete the first of those that is still there. Their number follows the contention on the entity.
/// </summary>
internal sealed class DeleteContention
{
    private const int MostCandidates = 128, Growth = 8;

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    // Only a hint, so callers may overwrite each other's values.
    private volatile int _candidates = 1;

    public static DeleteContention Of(EntityStore store) => store.Entity.Keep(typeof(DeleteContention), _ => new DeleteContention());

    /// <summary>The query for the first few matches, in one batch.</summary>
    public Query Candidates(EntityStore store, Query matches) => _candidates is > 1 and var count && CanChoose(store)
        ? matches with { Limit = count, Options = matches.Options with { BatchSize = count } }
        : matches with { Limit = 1 };

    /// <summary>Other callers had taken the candidates before this position.</summary>
    public void NoteWin(int position) => _candidates = Math.Clamp(Math.Max(4 * position, _candidates - 1), 1, MostCandidates);

    /// <summary>Other callers had taken every candidate. Where more would not help, those who keep losing step aside for a while.</summary>
    public async ValueTask NoteLossAsync(EntityStore store, int losses, TimeSpan attempt)
    {
        if (CanChoose(store))
        {
            _candidates = Math.Min(_candidates * Growth, MostCandidates);
            return;
        }

        var longest = Math.Min(attempt.TotalSeconds * Math.Pow(Growth, losses), LongestPause.TotalSeconds);
        var pause = TimeSpan.FromSeconds(Random.Shared.NextDouble() * longest);
        await Blocking.DelayAsync(pause, blocks: !store.Call.Runner.IsAsync, store.Call.Token).ConfigureAwait(false);
    }

    // Listeners and overrides are told of exactly one document, a router needs one key, and a write cannot sort by former names.
    private static bool CanChoose(EntityStore store) =>
        !store.HasListeners && store.DeleteOverride is null && !store.Entity.Rewriter.HasFormerNames && store.Call.Transaction is null
        && !store.Call.Runner.Database.Client.Cluster.Description.Servers
            .Any(server => server.Type is ServerType.ShardRouter or ServerType.LoadBalanced);
}
