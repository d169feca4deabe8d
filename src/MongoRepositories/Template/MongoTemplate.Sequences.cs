using System.Linq.Expressions;
using MongoRepositories.Domain;
using MongoRepositories.Sequences;

namespace MongoRepositories.Template;

internal sealed partial class MongoTemplate
{
    public async Task<long> AdvanceSequenceAsync<T>(
        Expression<Func<T, object?>> member, long atLeast = 0, CancellationToken cancellationToken = default)
        where T : class =>
        await Begin<T>(cancellationToken).AdvanceSequenceAsync(MemberChain.PathOf(member), atLeast).ConfigureAwait(false);
}
