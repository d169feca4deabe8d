using Microsoft.Extensions.DependencyInjection;
using MongoRepositories;
using MongoRepositories.Testing;
using QuickStart;

Console.WriteLine("Starting a server. The first run may have to download one.");
await using var server = await MongoTestServer.StartAsync();
Console.WriteLine($"Server: {server.Description}");
var connectionString = server.NewDatabase();

var services = new ServiceCollection();
services.AddMongoRepositories(mongo => mongo
    .UseConnectionString(connectionString)
    .UseSafeDefaults()
    .AddRepositoriesFromAssemblyOf<Program>());
await using var provider = services.BuildServiceProvider();
var people = provider.GetRequiredService<IPersonRepository>();

await people.SaveAllAsync(
[
    new() { Firstname = "Amara", Lastname = "Okafor", Age = 41, Address = new("Lisbon") },
    new() { Firstname = "Chidi", Lastname = "Okafor", Age = 12, Address = new("Lisbon") },
    new() { Firstname = "Ngozi", Lastname = "Okafor", Age = 68, Address = new("Leeds") },
    new() { Firstname = "Ines", Lastname = "Duarte", Age = 35, Address = new("Lisbon") },
    new() { Firstname = "Tom", Lastname = "Hale", Age = 29, Address = new("Leeds") },
]);

var adults = people.FindByLastnameAndAgeGreaterThan("Okafor", 18);
Show("Derived query: the Okafors over 18", adults.OrderBy(person => person.Age));

var page = await people.FindByAddressCityIgnoreCaseAsync("LISBON", PageRequest.Of(0, 2, Sort.By("Age")));
Show($"Page {page.Number + 1} of {page.TotalPages}: the youngest of {page.TotalElements} people in Lisbon", page.Content);

var example = Example.Of(new Person { Address = new("Leeds") });
Show("Query by example: people in Leeds", await people.FindAllAsync(example, Sort.By("Firstname")));

var reports = provider.GetRequiredService<IPersonReports>();
Console.WriteLine($"{Environment.NewLine}Custom method: the average age is {await reports.AverageAgeAsync()}");

static void Show(string title, IEnumerable<Person> found)
{
    Console.WriteLine(Environment.NewLine + title);
    foreach (var person in found)
    {
        Console.WriteLine($"  {person.Firstname} {person.Lastname}, {person.Age}, {person.Address?.City}");
    }
}
