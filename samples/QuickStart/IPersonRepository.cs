using MongoRepositories;

namespace QuickStart;

public interface IPersonRepository : IMongoRepository<Person, string>
{
    List<Person> FindByLastnameAndAgeGreaterThan(string lastname, int age);
    Task<Page<Person>> FindByAddressCityIgnoreCaseAsync(string city, PageRequest page, CancellationToken token = default);
}
