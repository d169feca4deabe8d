using MongoDB.Driver.Linq;
using MongoRepositories;

namespace QuickStart;

/// <summary>A method that no name could express. Scanning finds the class that implements it.</summary>
public interface IPersonStatistics
{
    Task<double> AverageAgeAsync(CancellationToken token = default);
}

public class PersonStatistics(RepositoryContext<Person, string> context) : IPersonStatistics
{
    public Task<double> AverageAgeAsync(CancellationToken token = default) =>
        context.Template.AsQueryable<Person>().AverageAsync(person => person.Age, token);
}

/// <summary>A repository gets the method by extending its interface. IPersonRepository could do the same.</summary>
public interface IPersonReports : IRepository<Person, string>, IPersonStatistics;
