using System.Linq.Expressions;

namespace MongoRepositories;

public partial interface IMongoTemplate
{
    /// <summary>
    /// Makes the sequence of a <see cref="SequenceAttribute"/> member go on above the highest number in the collection, whatever the
    /// query filters hide. It never lowers a sequence, so it is safe to repeat, and to call while others are saving.
    /// </summary>
    /// <param name="member">Such as <c>invoice => invoice.Number</c>.</param>
    /// <param name="atLeast">The sequence also goes on above this number.</param>
    /// <param name="cancellationToken">Cancels the call.</param>
    /// <returns>The last number that counts as taken.</returns>
    Task<long> AdvanceSequenceAsync<T>(Expression<Func<T, object?>> member, long atLeast = 0, CancellationToken cancellationToken = default)
        where T : class => throw new NotSupportedException($"{GetType().Name} does not implement IMongoTemplate.AdvanceSequenceAsync.");
}
