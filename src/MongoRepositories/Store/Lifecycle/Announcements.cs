using System.Runtime.ExceptionServices;

namespace MongoRepositories.Store;

internal static class Announcements
{
    /// <summary>
    /// Announces everything that was written, whatever else failed, and then throws the first failure: the write's, if it had one.
    /// </summary>
    public static async ValueTask MakeAllAsync<T>(IEnumerable<T> written, Func<T, ValueTask> announce, Exception? failure)
    {
        List<Exception>? further = null;
        foreach (var item in written)
        {
            try
            {
                await announce(item).ConfigureAwait(false);
            }
            catch (Exception error)
            {
                if ((failure ??= error) != error)
                {
                    (further ??= []).Add(error);
                }
            }
        }

        if (further is not null)
        {
            failure!.Data["FurtherFailures"] = new AggregateException(further);
        }

        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }
}
