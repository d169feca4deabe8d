using System.Linq.Expressions;
using System.Reflection;
using MongoDB.Driver;
using MongoRepositories.Configuration;
using MongoRepositories.Mapping;
using MongoRepositories.Repositories;

namespace MongoRepositories;

/// <summary>Describes one database: where it is, its repositories, and how its classes are mapped.</summary>
public sealed partial class MongoRepositoriesBuilder
{
    internal MongoRepositoriesBuilder()
    {
    }

    internal MappingOptions Mapping { get; } = new();

    internal Customizations Custom { get; } = new();

    internal List<Type> Repositories { get; } = [];

    internal List<QueryFilter> Filters { get; } = [];

    /// <summary>What is wrong with the calls so far.</summary>
    internal List<string> Problems { get; } = [];

    internal object? ServiceKey { get; private set; }

    /// <summary>Connects with a client of its own, which the container disposes.</summary>
    /// <param name="connectionString">Names the database too, unless <c>UseDatabase</c> does.</param>
    /// <param name="configure">Changes the client's settings.</param>
    public MongoRepositoriesBuilder UseConnectionString(string connectionString, Action<MongoClientSettings>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(connectionString);
        return Set(host => host.Source.Connect(connectionString, configure));
    }

    /// <summary>
    /// Names the database: of the connection string's client if there is one, else of the container's <see cref="IMongoClient"/>.
    /// </summary>
    public MongoRepositoriesBuilder UseDatabase(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Set(host => (host.Source.Name, host.Source.Select) = (name, null));
    }

    /// <summary>Asks for the database each time that a repository or a template is resolved, which allows one for each tenant.</summary>
    public MongoRepositoriesBuilder UseDatabase(Func<IServiceProvider, IMongoDatabase> select)
    {
        ArgumentNullException.ThrowIfNull(select);
        return Set(host => (host.Source.Name, host.Source.Select) = (null, select));
    }

    /// <summary>
    /// Registers this database's <see cref="IMongoTemplate"/> and <see cref="IMongoTransactions"/> as keyed services too.
    /// </summary>
    public MongoRepositoriesBuilder UseServiceKey(object key)
    {
        ArgumentNullException.ThrowIfNull(key);
        ServiceKey = key;
        return this;
    }

    /// <summary>Adds the repository interfaces and the migrations of an assembly, and looks there for their fragments.</summary>
    /// <typeparam name="TMarker">Any type of the assembly.</typeparam>
    /// <param name="include">Chooses among the interfaces and the migrations.</param>
    public MongoRepositoriesBuilder AddRepositoriesFromAssemblyOf<TMarker>(Func<Type, bool>? include = null) =>
        AddRepositoriesFromAssembly(typeof(TMarker).Assembly, include);

    /// <summary>Adds the repository interfaces and the migrations of an assembly, and looks there for their fragments.</summary>
    /// <param name="assembly">The assembly.</param>
    /// <param name="include">Chooses among the interfaces and the migrations.</param>
    public MongoRepositoriesBuilder AddRepositoriesFromAssembly(Assembly assembly, Func<Type, bool>? include = null)
    {
        ArgumentNullException.ThrowIfNull(assembly);
        Custom.Scanned.Add(assembly);
        Migrations.Scan(assembly, include);
        Mapping.Assemblies.Add(assembly);
        Repositories.AddRange(Reflect.TypesOf(assembly)
            .Where(type => type is { IsInterface: true, ContainsGenericParameters: false } && RepositoryDefinition.IsRepository(type))
            .Where(type => !type.IsDefined(typeof(NotARepositoryAttribute), inherit: false) && include?.Invoke(type) != false));
        return this;
    }

    /// <summary>Adds one repository interface.</summary>
    public MongoRepositoriesBuilder AddRepository<TRepository>()
        where TRepository : class
    {
        Repositories.Add(typeof(TRepository));
        Mapping.Assemblies.Add(typeof(TRepository).Assembly);
        return this;
    }

    /// <summary>Puts a subclass of <see cref="SimpleMongoRepository{T, TId}"/> behind every repository.</summary>
    /// <param name="openGenericSubclass">Such as <c>typeof(MyRepository&lt;,&gt;)</c>.</param>
    public MongoRepositoriesBuilder UseBaseRepository(Type openGenericSubclass)
    {
        ArgumentNullException.ThrowIfNull(openGenericSubclass);
        Custom.BaseRepository = openGenericSubclass;
        return this;
    }

    /// <summary>Has a class answer an interface, for every repository that extends it.</summary>
    public MongoRepositoriesBuilder AddFragment<TInterface, TImplementation>()
        where TImplementation : class, TInterface => AddFragment(typeof(TInterface), typeof(TImplementation));

    /// <summary>Has a generic class answer a generic interface, for every repository that extends it.</summary>
    /// <param name="openInterface">Such as <c>typeof(ISearch&lt;&gt;)</c>.</param>
    /// <param name="openImplementation">Such as <c>typeof(Search&lt;&gt;)</c>.</param>
    public MongoRepositoriesBuilder AddFragment(Type openInterface, Type openImplementation)
    {
        ArgumentNullException.ThrowIfNull(openInterface);
        ArgumentNullException.ThrowIfNull(openImplementation);
        Custom.Fragments.Add((openInterface, openImplementation));
        return this;
    }

    /// <summary>Adds an interceptor. The container gives it if it is registered there; otherwise each repository gets a new one.</summary>
    public MongoRepositoriesBuilder AddInterceptor<TInterceptor>()
        where TInterceptor : class, IRepositoryInterceptor
    {
        Custom.Interceptors.Add(new Component(typeof(TInterceptor)));
        return this;
    }

    /// <summary>
    /// Adds a condition to every read, update, replace and delete of a type. It is asked for on each, from the caller's scope.
    /// </summary>
    /// <typeparam name="T">An entity, a base class of entities, or an interface that they implement.</typeparam>
    public MongoRepositoriesBuilder AddQueryFilter<T>(Func<IServiceProvider, Expression<Func<T, bool>>> filter)
    {
        ArgumentNullException.ThrowIfNull(filter);
        Filters.Add(new(typeof(T), filter));
        return this;
    }

    /// <summary>Adds such a condition under a name, by which it can be ignored on its own. Several filters may share a name.</summary>
    /// <typeparam name="T">An entity, a base class of entities, or an interface that they implement.</typeparam>
    public MongoRepositoriesBuilder AddQueryFilter<T>(string name, Func<IServiceProvider, Expression<Func<T, bool>>> filter)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(filter);
        Filters.Add(new(typeof(T), filter) { Name = name });
        return this;
    }
}
