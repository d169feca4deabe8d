using System.Collections;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoRepositories.Configuration;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Repositories;

namespace MongoRepositories;

/// <summary>Shows what repositories would send, and which of their methods lack an index. Opens no connection.</summary>
public sealed class RepositoryInspector
{
    private readonly List<Registration> _registrations;
    private readonly IServiceProvider _services;

    /// <summary>Inspects a registration of its own.</summary>
    /// <param name="configure">As for <c>AddMongoRepositories</c>. The database, if it names one, is not used.</param>
    /// <param name="services">For query filters, base classes, fragments and auditing.</param>
    public RepositoryInspector(Action<MongoRepositoriesBuilder>? configure = null, IServiceProvider? services = null)
    {
        var settings = new MongoRepositoriesBuilder();
        configure?.Invoke(settings);
        (_registrations, _services) = ([new Registration(settings, [])], services ?? new NoServices());
    }

    private RepositoryInspector(List<Registration> registrations, IServiceProvider services) =>
        (_registrations, _services) = (registrations, services);

    /// <summary>Inspects what <c>AddMongoRepositories</c> has registered in a container, or in one of its scopes.</summary>
    public static RepositoryInspector For(IServiceProvider services) => services.GetServices<Registration>().ToList() is [_, ..] all
        ? new(all, services)
        : throw new InvalidOperationException("This container has no repositories to inspect. Call AddMongoRepositories on it.");

    /// <summary>Runs a call up to its first command, and describes that in place of sending it.</summary>
    /// <param name="call">Such as <c>people => people.FindByLastname("Lee")</c>. A task is awaited, and a stream is started.</param>
    public QueryDescription Describe<TRepository>(Func<TRepository, object?> call)
        where TRepository : class
    {
        ArgumentNullException.ThrowIfNull(call);
        var registration = _registrations.Find(one => one.Settings.Repositories.Contains(typeof(TRepository))) ?? _registrations[0];
        QueryDescription? first = null;
        var database = DispatchProxy.Create<IMongoDatabase, NoDatabase>();
        var scope = new DatabaseScope(registration.CreateRuntime(_services), _services, database, dryRun: command =>
        {
            first ??= new QueryDescription(command);
            throw new InspectionException("The call was only inspected, so it ends at its first command.");
        });
        var repository = (TRepository)registration.Repository(typeof(TRepository)).Create(scope);
        try
        {
            Blocking.Run(() => StartAsync(call(repository)));
        }
        catch (Exception) when (first is not null)
        {
            // Whatever the code between has made of the exception that stopped it.
        }

        return first ?? throw new InvalidOperationException(
            $"The call on {typeof(TRepository).Display()} sent no command. Call one of its query methods, with something to look for.");
    }

    /// <summary>The same, for a method that returns nothing.</summary>
    public QueryDescription Describe<TRepository>(Action<TRepository> call)
        where TRepository : class
    {
        ArgumentNullException.ThrowIfNull(call);
        return Describe<TRepository>(repository =>
        {
            call(repository);
            return null;
        });
    }

    /// <summary>The derived and declared methods that no declared index serves, each with one that would.</summary>
    public IReadOnlyList<IndexAdvice> FindUnindexedMethods() =>
    [
        .. _registrations.SelectMany(one => one.Repositories.Select(repository => new IndexAdvisor(repository, one.Entities)))
            .SelectMany(advisor => advisor.Advise())
            .OrderBy(advice => advice.ToString(), StringComparer.Ordinal),
    ];

    private static async Task StartAsync(object? returned)
    {
        var result = returned is null
            ? null
            : await ReturnAdapter.Of(returned is Task ? typeof(Task) : returned.GetType()).AwaitAsync(returned).ConfigureAwait(false);
        if (result is not null && CollectionTypes.ArgumentsOf(result.GetType(), typeof(IAsyncEnumerable<>)) is { } row)
        {
            await ((Task)typeof(RepositoryInspector).GetMethod(nameof(ReadFirstAsync), BindingFlags.Static | BindingFlags.NonPublic)!
                .MakeGenericMethod(row).Invoke(null, [result])!).ConfigureAwait(false);
        }

        _ = (result as IEnumerable)?.Cast<object>().Any();
    }

    private static async Task ReadFirstAsync<T>(IAsyncEnumerable<T> stream) => await stream.AnyAsync().ConfigureAwait(false);

    private sealed class InspectionException(string message) : Exception(message);

    // DispatchProxy derives from it.
#pragma warning disable CA1852
    private class NoDatabase : DispatchProxy
#pragma warning restore CA1852
    {
        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => throw new NotSupportedException(
            "This call cannot be inspected, as it goes to the driver directly. For a LINQ query, call ToString() on it.");
    }
}
