namespace MongoRepositories.IntegrationTests.Telemetry;

public sealed record Patient(int Id, string Name, List<string> Notes = null, Dictionary<string, int> Scores = null);

public interface IPatients : IMongoRepository<Patient, int>
{
    List<Patient> FindByNameOrderByIdDesc(string name);
    Task<Patient> FindByNameAsync(string name);
    Task<long> CountByNameInOrNotesContainingAsync(string[] names, string note);
    IAsyncEnumerable<Patient> StreamByIdGreaterThan(int id);
    List<Patient> FindByScores(Dictionary<string, int> scores);
    [Update("{ $push: { Notes: ?1 } }")] long UpdateByNameStartingWith(string name, string note);
    [Aggregation("{ $match: { Name: ?0 } }", "{ $project: { x: { $concat: ['$Name', ?0] } } }")] List<string> Labels(string name);
}
