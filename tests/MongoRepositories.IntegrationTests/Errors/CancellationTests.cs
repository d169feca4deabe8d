using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.Errors;

public class CancellationTests : DatabaseTest
{
    [Test]
    public void A_cancelled_token_stops_every_built_in_member_before_it_sends_anything()
    {
        var (accounts, token) = (new MongoRepositoryFactory(Database).Create<IAccounts>(), new CancellationToken(canceled: true));
        var (fresh, stored) = (new Account(), new Account { Id = "a" });
        var (example, sort, page) = (Example.Of(stored), Sort.By("Email"), PageRequest.Of(0, 1));
        Task[] calls =
        [
            accounts.SaveAsync(fresh, token), accounts.SaveAllAsync([fresh], token),
            accounts.InsertAsync(fresh, token), accounts.InsertAllAsync([fresh], token),
            accounts.FindByIdAsync("a", token), accounts.ExistsByIdAsync("a", token), accounts.FindAllByIdAsync(["a"], token),
            accounts.FindAllAsync(token), accounts.FindAllAsync(sort, token), accounts.FindAllAsync(page, token),
            accounts.CountAsync(token),
            accounts.DeleteByIdAsync("a", token), accounts.DeleteAsync(stored, token), accounts.DeleteAllByIdAsync(["a"], token),
            accounts.DeleteAllAsync([stored], token), accounts.DeleteAllAsync(token),
            accounts.FindOneAsync(example, token), accounts.FindAllAsync(example, token), accounts.FindAllAsync(example, sort, token),
            accounts.FindAllAsync(example, page, token), accounts.CountAsync(example, token), accounts.ExistsAsync(example, token),
            accounts.FindOneAsync(_ => true, token), accounts.FindAllAsync(_ => true, token), accounts.FindAllAsync(_ => true, sort, token),
            accounts.FindAllAsync(_ => true, page, token), accounts.CountAsync(_ => true, token), accounts.ExistsAsync(_ => true, token),
            accounts.UpdateByIdAsync("a", Builders<Account>.Update.Inc(account => account.Logins, 1), token),
            accounts.PatchAsync("a", new { Logins = 1 }, token),
        ];

        Assert.That(
            calls.Select(call => Assert.CatchAsync<OperationCanceledException>(() => call).CancellationToken),
            Has.All.EqualTo(token));
        Assert.That(Commands.Names, Is.Empty);
        Assert.That(fresh.Id, Is.Null);
    }
}
