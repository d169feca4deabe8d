using System.Linq.Expressions;
using MongoRepositories.Domain;
using MongoRepositories.Errors;
using MongoRepositories.Sequences;

namespace MongoRepositories.Template;

internal sealed partial class MongoTemplate
{
    public async Task<long> AdvanceSequenceAsync<T>(
        Expression<Func<T, object?>> member, long atLeast = 0, CancellationToken cancellationToken = default)
        where T : class
    {
        var store = Begin<T>(cancellationToken);
        if (collection is null)
        {
            RefuseIfStoredWithBase(store.Entity);
        }

        return await store.AdvanceSequenceAsync(MemberChain.PathOf(member), atLeast).ConfigureAwait(false);
    }

    // The subclass's own collection would be empty, and the call would seem to have worked.
    private void RefuseIfStoredWithBase(EntityModel entity)
    {
        var registered = scope.Entities.Registered;
        var hasOwnCollection = entity.Document.HasDeclaredCollection || registered.ContainsKey(entity.Type);
        if (!hasOwnCollection && registered.Values.FirstOrDefault(one => one.Type.IsAssignableFrom(entity.Type)) is { } owner)
        {
            var name = owner.Document.Collection;
            throw new InvalidOperationException(
                $"The repository of {owner.Type.Display()} stores {entity.Type.Display()} in collection '{name}', but the template would "
                + $"look for its numbers in '{entity.Document.Collection}'. Choose the collection with InCollection, "
                + $"or mark {owner.Type.Display()} [Document(\"{name}\")].");
        }
    }
}
