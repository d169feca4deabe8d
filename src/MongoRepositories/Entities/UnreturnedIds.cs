using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace MongoRepositories.Entities;

/// <summary>
/// The ids that were generated for copies of new entities, where the save failed and may still have stored them. The caller has only
/// the original, so its next save takes the id from here.
/// </summary>
internal sealed class UnreturnedIds
{
    // A stack, as one object may be in a batch twice.
    private readonly ConditionalWeakTable<object, ConcurrentStack<object>> _ids = [];

    public void Keep(object original, object id) => _ids.GetOrCreateValue(original).Push(id);

    public object? Take(object original) => _ids.TryGetValue(original, out var ids) && ids.TryPop(out var id) ? id : null;
}
