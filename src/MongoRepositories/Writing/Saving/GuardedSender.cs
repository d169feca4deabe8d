using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Upserts by ObjectId without a read first, although another program may have stored such an id as text. The command is ordered, and
/// starts with a guard: one write that fails if any of the ids is stored as text. Asking for both forms in each write would be as safe,
/// but the server would then plan each of them, which takes over twice as long as going straight to one id.
/// </summary>
/// <param name="store">The store.</param>
/// <param name="writes">Makes the write of each entity.</param>
/// <param name="stored">Is told what the guard has shown.</param>
/// <param name="states">Is given the state of each entity, by its index.</param>
internal sealed class GuardedSender(EntityStore store, SaveWrites writes, StoredDocuments stored, WriteState[] states)
{
    private const int NotANumber = 14;

    /// <summary>Gives the entities that a refusal has held up, the refused one too, and any other failure.</summary>
    public async ValueTask<(List<PendingSave> Left, DataAccessException? Failure)> SendAsync(List<PendingSave> saves)
    {
        // In an ordered bulk write, each change between inserts and updates starts another command.
        var sent = saves.Exists(save => save.IsInserted) ? [.. saves.OrderBy(save => save.IsInserted != saves[0].IsInserted)] : saves;
        var guardAt = sent.FindIndex(save => !save.IsInserted);
        var intents = sent.ConvertAll(writes.GuardedIntentOf);
        intents.Insert(guardAt, GuardOf(sent));

        store.Call.Token.ThrowIfCancellationRequested();
        sent.ForEach(save => states[save.Index] = WriteState.Unknown);
        var outcome = await store.SendAsync(intents, new() { IsOrdered = true }).ConfigureAwait(false);
        for (var index = 0; index < sent.Count; index++)
        {
            states[sent[index].Index] = outcome.States[index < guardAt ? index : index + 1];
        }

        if (outcome.Refused.ToList() is not [var refused])
        {
            return ([], outcome.Failure);
        }

        var left = saves.FindAll(save => states[save.Index] == WriteState.NotWritten);
        var guarded = left.FindAll(writes.CanBeGuarded);
        if (refused > guardAt)
        {
            guarded.ForEach(save => stored.NoteIdForm(save, save.Id!));
        }
        else if (writes.AreSentSingly && outcome.Failure!.ServerCode == NotANumber)
        {
            // A single save is guarded only after its ObjectId has matched nothing.
            stored.NoteIdForm(saves[0], TextOf(saves[0]));
        }
        else
        {
            await stored.LookUpAsync(guarded).ConfigureAwait(false);
        }

        return (left, outcome.FailureWithout([refused]));
    }

    private static BsonString TextOf(PendingSave save) => new(save.Id!.AsObjectId.ToString());

    // Adding to a text fails, so the guard can never change a document.
    private UpdateIntent GuardOf(List<PendingSave> saves)
    {
        var texts = new BsonArray(saves.Count).AddRange(saves.Where(writes.CanBeGuarded).Select(TextOf));
        var addition = new BsonDocument("$inc", new BsonDocument(ElementNames.Id, 0));
        return new(Query.Exactly(Conditions.In(ElementNames.Id, texts)), addition) { IsSave = true, IsGuard = true };
    }
}
