using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Checking;

/// <summary>Reads a collection batch by batch, and reports how it differs from what its class reads and writes.</summary>
internal sealed class DataCheck(EntityStore store)
{
    private readonly DocumentWalk _walk = new(store.Entity);
    private readonly FindingTable _findings = new();
    private readonly ScanLog _log = new(store);

    public async ValueTask<DataReport> RunAsync()
    {
        await foreach (var batch in StoredRow.Batches(store, Query.Exactly([])).ConfigureAwait(false))
        {
            List<Referrer> referrers = [];
            foreach (var row in batch)
            {
                Check(row, referrers);
            }

            await FindDanglingAsync(referrers).ConfigureAwait(false);
        }

        _log.Finish();
        return new(_log.Documents, _findings.ToFindings());
    }

    private void Check(StoredRow row, List<Referrer> referrers)
    {
        _log.Count();
        _walk.Visit(row);
        var id = row.FindId();
        foreach (var seen in _walk.Observations)
        {
            _findings.Add(seen, _log.Documents, id);
        }

        foreach (var reference in _walk.References)
        {
            if (reference.NamedCollection is { } named && store.Call.CollectionOf(reference.Target) is var chosen && named != chosen)
            {
                var advice = Advice.OtherCollection(reference.Target, chosen);
                _findings.Add(new(reference.Path, DataFindingKind.Unreadable, advice), _log.Documents, id);
            }
            else
            {
                referrers.Add(new(_log.Documents, id, reference));
            }
        }
    }

    private async ValueTask FindDanglingAsync(List<Referrer> referrers)
    {
        Dictionary<DocumentModel, HashSet<BsonValue>> found = [];
        foreach (var ids in referrers.GroupBy(referrer => referrer.Reference.Target, referrer => referrer.Reference.Id))
        {
            found[ids.Key] = await FindIdsAsync(ids.Key, ids).ConfigureAwait(false);
        }

        foreach (var (number, id, reference) in referrers.Where(one => !found[one.Reference.Target].Contains(one.Reference.Id)))
        {
            var advice = Advice.Dangling(reference.Target, store.Call.CollectionOf(reference.Target));
            _findings.Add(new(reference.Path, DataFindingKind.DanglingReference, advice), number, id);
        }
    }

    // This asks as loading a reference does, but only for the ids.
    private async ValueTask<HashSet<BsonValue>> FindIdsAsync(DocumentModel target, IEnumerable<BsonValue> ids)
    {
        var targets = store.Call.StoreOf(target.Type);
        HashSet<BsonValue> found = [];
        foreach (var query in targets.WithIds(ids))
        {
            var documents = await targets.ReadAsync(query with { Projection = new(ElementNames.Id, 1) }).ConfigureAwait(false);
            found.UnionWith(documents.Select(one => Attempt.RoundTrip(target.Id!.Codec, one[ElementNames.Id])).OfType<BsonValue>());
        }

        return found;
    }

    private readonly record struct Referrer(long DocumentNumber, BsonValue? Id, StoredReference Reference);
}
